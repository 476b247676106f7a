//! Numbers as people read them.

use std::fmt::Display;

use super::{Argument, Language};

/// An amount in a message. A comma between thousands would be a decimal mark to many readers of
/// Spanish, so there a narrow space sets them apart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Figure(pub(crate) f64);

impl Argument for Figure {
    fn in_language(&self, language: Language) -> impl Display {
        match language {
            Language::En => plain(self.0),
            Language::Es => rounded(self.0, 4, "\u{202f}"),
        }
    }
}

/// With about `digits` significant digits, but every digit before the point. Thousands are set
/// apart by `gap`, which means the same in every language.
pub(crate) fn rounded(value: f64, digits: i32, gap: &str) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0" } else { "-" }.to_owned();
    }
    let decimals = digits - 1 - value.abs().log10().floor() as i32;
    if decimals > 9 {
        return format!("{value:.1e}");
    }
    let text = format!("{:.*}", decimals.max(0) as usize, value.abs());
    let (whole, fraction) = text
        .split_once('.')
        .map_or((text.as_str(), ""), |(whole, fraction)| {
            (whole, fraction.trim_end_matches('0'))
        });
    let groups: Vec<&str> = whole
        .as_bytes()
        .rchunks(3)
        .rev()
        .flat_map(std::str::from_utf8)
        .collect();
    let sign = if value < 0.0 { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    format!(
        "{sign}{}{point}{fraction}",
        groups.join(if whole.len() > 4 || gap == "," {
            gap
        } else {
            ""
        })
    )
}

/// For a terminal or a message.
pub(crate) fn plain(value: f64) -> String {
    rounded(value, 4, ",")
}

/// For a report or a legend.
pub(crate) fn typeset(value: f64) -> String {
    let text = rounded(value, 3, "\u{202f}");
    // Three digits always, so that a column of figures lines up.
    let digits = text
        .trim_start_matches(['-', '0', '.'])
        .chars()
        .filter(char::is_ascii_digit)
        .count();
    let point = if text.contains('.') { "" } else { "." };
    if (1..3).contains(&digits) && !text.contains('e') {
        format!("{text}{point}{}", "0".repeat(3 - digits))
    } else {
        text
    }
}

/// Round values from `low` to `high`, about `count` of them, and their step.
pub(crate) fn ticks(low: f64, high: f64, count: f64) -> (Vec<f64>, f64) {
    let rough = Some((high - low) / count)
        .filter(|rough| *rough > 0.0 && rough.is_finite())
        .unwrap_or(1.0);
    let decade = 10f64.powf(rough.log10().floor());
    let step = decade
        * [1.0, 2.0, 5.0]
            .into_iter()
            .find(|factor| factor * decade * 1.4 >= rough)
            .unwrap_or(10.0);
    let (first, last) = (
        (low / step - 1e-9).ceil() as i64,
        (high / step + 1e-9).floor() as i64,
    );
    (
        (first..=last)
            .take(100)
            .map(|tick| tick as f64 * step)
            .collect(),
        step,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_grouped_and_rounded() {
        let written = [3_186_975.4, -1234.56, 311.93, 0.001_234_56, 20.0, 0.0].map(plain);
        assert_eq!(
            written,
            ["3,186,975", "-1,235", "311.9", "0.001235", "20", "0"]
        );
        assert_eq!(
            [69.0, 0.05, 100.0, 0.0].map(typeset),
            ["69.0", "0.0500", "100", "0"]
        );
        assert_eq!(
            ticks(-123.0, -80.0, 5.0).0,
            [-120.0, -110.0, -100.0, -90.0, -80.0]
        );
    }
}
