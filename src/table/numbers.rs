//! Numbers with either decimal mark and any grouping of thousands.

/// What the cells of a table show about its decimal mark.
#[derive(Debug, Clone, Copy)]
pub(super) struct Marks {
    decimal_point: bool,
    decimal_comma: bool,
    /// The mark that goes with the table's separator, where one does.
    customary: Option<char>,
}

impl Marks {
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a String>, delimiter: u8) -> Self {
        let customary = match delimiter {
            b',' => Some('.'),
            b';' => Some(','),
            _ => None,
        };
        let mut marks = Self {
            decimal_point: false,
            decimal_comma: false,
            customary,
        };
        for cell in cells.filter_map(|cell| digits_and_marks(cell)) {
            match (with_decimal(&cell, '.'), with_decimal(&cell, ',')) {
                (Some(_), None) => marks.decimal_point = true,
                (None, Some(_)) => marks.decimal_comma = true,
                _ => {}
            }
        }
        marks
    }

    /// The number in `cell`, or the end of a sentence that says why there is none.
    pub(super) fn read(&self, cell: &str) -> Result<f64, &'static str> {
        const NO_NUMBER: &str = "which is not a number. Write digits only, without a unit";
        let cell = digits_and_marks(cell).ok_or(NO_NUMBER)?;
        match (with_decimal(&cell, '.'), with_decimal(&cell, ',')) {
            (None, None) => Err(NO_NUMBER),
            (Some(number), None) | (None, Some(number)) => Ok(number),
            (Some(by_point), Some(by_comma)) if by_point == by_comma => Ok(by_point),
            (Some(by_point), Some(by_comma)) => {
                match (self.decimal_point, self.decimal_comma, self.customary) {
                    (true, false, _) => Ok(by_point),
                    (false, true, _) => Ok(by_comma),
                    (false, false, Some('.')) if cell.contains('.') => Ok(by_point),
                    (false, false, Some(',')) if cell.contains(',') => Ok(by_comma),
                    _ => Err(
                        "which is ambiguous: the mark may be decimal or may group thousands. \
                          Write thousands with no mark, and decimals with other than three digits",
                    ),
                }
            }
        }
    }
}

/// `cell` with a plain minus sign and with `_` for spaces between digits, if it may be a number.
pub(super) fn digits_and_marks(cell: &str) -> Option<String> {
    let slug = |letter: char| match letter {
        '0'..='9' | '.' | ',' | '+' | '-' | 'e' | 'E' => Some(letter),
        '\u{2212}' | '\u{2013}' => Some('-'),
        ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '\u{2019}' => Some('_'),
        _ => None,
    };
    // Spreadsheets put an apostrophe before a number that is to stay text.
    let cell: String = cell
        .strip_prefix('\'')
        .unwrap_or(cell)
        .chars()
        .map(slug)
        .collect::<Option<_>>()?;
    cell.contains(|letter: char| letter.is_ascii_digit())
        .then_some(cell)
}

/// The number, if `decimal` is its decimal mark and any other mark groups thousands properly.
fn with_decimal(cell: &str, decimal: char) -> Option<f64> {
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(['.', ',', '_']).collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let is_triple =
        |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(is_triple);
    if groups.len() > 1 && !grouped {
        return None;
    }
    let joined = if cell.contains(decimal) {
        format!("{}.{fraction}", groups.concat())
    } else {
        groups.concat()
    };
    joined
        .parse()
        .ok()
        .filter(|number: &f64| number.abs() < 1e18)
}

/// Degrees as in `-90.5`, `90,5 W` or `90°30'00"O`. `sides` has the letters of the negative and the
/// positive hemisphere.
pub(super) fn degrees(cell: &str, sides: [&str; 2]) -> Option<f64> {
    // No angle reaches a thousand, so any mark in it is decimal.
    let cell = cell
        .trim_start_matches('\'')
        .to_uppercase()
        .replace(',', ".")
        .replace(['\u{2212}', '\u{2013}'], "-");
    if let Ok(number) = cell.parse::<f64>() {
        return number.is_finite().then_some(number);
    }
    let without = |letters: &str| {
        cell.strip_suffix(|end| letters.contains(end))
            .or_else(|| cell.strip_prefix(|start| letters.contains(start)))
    };
    let (sign, unsigned) = match (without(sides[0]), without(sides[1])) {
        (Some(rest), None) => (-1.0, rest),
        (None, Some(rest)) => (1.0, rest),
        _ => cell
            .strip_prefix('-')
            .map_or((1.0, cell.as_str()), |rest| (-1.0, rest)),
    };
    let parts: Vec<&str> = unsigned
        .split(|mark| "°º'′’\"″”: ".contains(mark))
        .filter(|part| !part.is_empty())
        .collect();
    let (_, whole) = parts.split_last().filter(|_| parts.len() <= 3)?;
    let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
    let share = |(part, (most, per_degree)): (&&str, (f64, f64))| {
        let number: f64 = part
            .parse()
            .ok()
            .filter(|_| is_digits(&part.replace('.', "").as_str()))?;
        (number < most).then_some(number / per_degree)
    };
    let sum: f64 = parts
        .iter()
        .zip([(361.0, 1.0), (60.0, 60.0), (60.0, 3600.0)])
        .map(share)
        .sum::<Option<f64>>()?;
    whole.iter().all(is_digits).then_some(sign * sum)
}
