//! Numbers with either decimal mark and any grouping of thousands.
//!
//! Most cells can be read in one way only. For one such as `1.200`, the table's other cells decide,
//! and failing those its separator does. If neither does, the cell is refused.

use std::fmt;

/// The minus sign and the en dash, which word processors put in place of a hyphen.
pub(super) const TYPESET_MINUSES: [char; 2] = ['\u{2212}', '\u{2013}'];
/// The spaces (plain, no-break, narrow and thin) and the apostrophes that may group thousands.
const GROUP_GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
/// No quantity in a table is this large, and sums and products of smaller ones stay finite.
const MAX_MAGNITUDE: f64 = 1e18;

#[derive(Debug, Clone, Copy)]
enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// What a table shows about its decimal mark.
#[derive(Debug, Clone, Copy)]
pub(super) struct Notation {
    /// Whether some cell can be read only with a decimal point.
    shows_point: bool,
    /// Whether some cell can be read only with a decimal comma.
    shows_comma: bool,
    /// The mark that goes with the table's separator, where one does.
    customary: Option<DecimalMark>,
}

/// Why a cell gives no number. It is displayed as the end of a sentence that quotes the cell.
#[derive(Debug, Clone, Copy)]
pub(super) enum NumberProblem {
    NotANumber,
    Ambiguous,
}

impl fmt::Display for NumberProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotANumber => "which is not a number. Write digits only, without a unit",
            Self::Ambiguous => {
                "which is ambiguous: the mark may be decimal or may group thousands. Write \
                 thousands with no mark, and decimals with other than three digits"
            }
        })
    }
}

impl Notation {
    pub(super) fn infer<'a>(cells: impl Iterator<Item = &'a String>, delimiter: u8) -> Self {
        let mut shows_point = false;
        let mut shows_comma = false;
        for numeral in cells.filter_map(|cell| normalise(cell)) {
            let fits_point = parse_with(DecimalMark::Point, &numeral).is_some();
            let fits_comma = parse_with(DecimalMark::Comma, &numeral).is_some();
            shows_point |= fits_point && !fits_comma;
            shows_comma |= fits_comma && !fits_point;
        }

        let customary = match delimiter {
            b',' => Some(DecimalMark::Point),
            b';' => Some(DecimalMark::Comma),
            _ => None,
        };
        Self {
            shows_point,
            shows_comma,
            customary,
        }
    }

    pub(super) fn read(&self, cell: &str) -> Result<f64, NumberProblem> {
        let numeral = normalise(cell).ok_or(NumberProblem::NotANumber)?;
        let by_point = parse_with(DecimalMark::Point, &numeral);
        let by_comma = parse_with(DecimalMark::Comma, &numeral);

        match (by_point, by_comma) {
            (None, None) => Err(NumberProblem::NotANumber),
            (Some(number), None) | (None, Some(number)) => Ok(number),
            (Some(by_point), Some(by_comma)) if by_point == by_comma => Ok(by_point),
            (Some(by_point), Some(by_comma)) => match self.mark_for(&numeral) {
                Some(DecimalMark::Point) => Ok(by_point),
                Some(DecimalMark::Comma) => Ok(by_comma),
                None => Err(NumberProblem::Ambiguous),
            },
        }
    }

    /// The decimal mark of a `numeral` that could be read with either.
    fn mark_for(&self, numeral: &str) -> Option<DecimalMark> {
        match (self.shows_point, self.shows_comma) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            (true, true) => None,
            // Custom is enough to read a mark as decimal, but not to read one as a grouping.
            (false, false) => self
                .customary
                .filter(|mark| numeral.contains(mark.symbol())),
        }
    }
}

/// Whether a cell looks like a number in anybody's notation.
pub(crate) fn is_numeric(cell: &str) -> bool {
    normalise(cell).is_some()
}

/// Whether a `numeral` such as `1.200` is another number with each decimal mark.
pub(crate) fn is_ambiguous(numeral: &str) -> bool {
    let by_point = parse_with(DecimalMark::Point, numeral);
    let by_comma = parse_with(DecimalMark::Comma, numeral);
    by_point.is_some() && by_comma.is_some() && by_point != by_comma
}

/// Gives `cell` a plain minus sign, and `_` for each gap between digits. It is `None` if the cell
/// has no digit, or has a character that no number has.
fn normalise(cell: &str) -> Option<String> {
    // Spreadsheets put an apostrophe before a number that is to stay text.
    let cell = cell.strip_prefix('\'').unwrap_or(cell);

    let mut numeral = String::with_capacity(cell.len());
    for character in cell.chars() {
        numeral.push(match character {
            '0'..='9' | '.' | ',' | '+' | '-' | 'e' | 'E' => character,
            _ if TYPESET_MINUSES.contains(&character) => '-',
            _ if GROUP_GAPS.contains(&character) => '_',
            _ => return None,
        });
    }

    let has_digit = numeral.bytes().any(|byte| byte.is_ascii_digit());
    has_digit.then_some(numeral)
}

/// The number, if `mark` is its decimal mark and any other mark groups thousands properly.
fn parse_with(mark: DecimalMark, numeral: &str) -> Option<f64> {
    let (whole, fraction) = match numeral.split_once(mark.symbol()) {
        Some((whole, fraction)) => (whole, Some(fraction)),
        None => (numeral, None),
    };
    let groups: Vec<&str> = whole.split(['.', ',', '_']).collect();
    if groups.len() > 1 && !are_thousands(&groups) {
        return None;
    }

    let mut plain = groups.concat();
    if let Some(fraction) = fraction {
        plain.push('.');
        plain.push_str(fraction);
    }
    let number: f64 = plain.parse().ok()?;
    (number.abs() < MAX_MAGNITUDE).then_some(number)
}

/// Whether the first of `groups` has one to three digits and no leading zero, and the rest three.
fn are_thousands(groups: &[&str]) -> bool {
    let leading = groups[0].trim_start_matches(['+', '-']);
    (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && is_all_digits(group))
}

pub(super) fn is_all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
