//! How the capital cost is written off for tax.

use serde::{Deserialize, Serialize};

use super::Terms;

/// Nothing is written off over more years than the longest life that a plant may have.
pub(super) const MAX_YEARS: u32 = 100;
/// Shares that are meant to sum to 1 may sum to this through rounding.
pub(super) const MAX_TOTAL_SHARE: f64 = 1.0 + 1e-9;

/// Straight-line classes, written `share:years` and joined by `;`.
#[derive(Debug, Clone, Deserialize, Serialize, schemars::JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Depreciation(Vec<AssetClass>);

/// A share of the capital cost that is written off in equal parts over some years.
#[derive(Debug, Clone)]
struct AssetClass {
    share: f64,
    years: u32,
}

/// The share of the depreciable base that is written off in `year`, counted from 1.
pub(super) fn share_written_off(terms: &Terms, year: u32) -> f64 {
    if terms.depreciation_by_year.is_empty() {
        return terms.depreciation.share_in(year);
    }
    let listed = terms.depreciation_by_year.get(year as usize - 1);
    listed.copied().unwrap_or(0.0)
}

impl Depreciation {
    /// Writes the whole cost off in equal parts.
    pub(super) fn straight_line(years: u32) -> Self {
        Self(vec![AssetClass { share: 1.0, years }])
    }

    fn parse(text: &str) -> Option<Self> {
        let classes: Vec<AssetClass> = text
            .split(';')
            .map(AssetClass::parse)
            .collect::<Option<_>>()?;
        let total_share: f64 = classes.iter().map(|class| class.share).sum();
        (total_share <= MAX_TOTAL_SHARE).then_some(Self(classes))
    }

    fn share_in(&self, year: u32) -> f64 {
        self.0
            .iter()
            .filter(|class| year <= class.years)
            .map(|class| class.share / f64::from(class.years))
            .sum()
    }
}

impl AssetClass {
    fn parse(text: &str) -> Option<Self> {
        let (share, years) = text.split_once(':')?;
        let share: f64 = share.trim().parse().ok()?;
        let years: u32 = years.trim().parse().ok()?;
        let is_valid = share >= 0.0 && (1..=MAX_YEARS).contains(&years);
        is_valid.then_some(Self { share, years })
    }
}

impl TryFrom<String> for Depreciation {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text).ok_or_else(|| {
            format!(
                "found \"{text}\"; write share:years classes whose shares sum to at most 1, as in \
                 \"0.7:5;0.3:20\""
            )
        })
    }
}

impl From<Depreciation> for String {
    fn from(Depreciation(classes): Depreciation) -> Self {
        let written: Vec<String> = classes
            .iter()
            .map(|class| format!("{}:{}", class.share, class.years))
            .collect();
        written.join(";")
    }
}
