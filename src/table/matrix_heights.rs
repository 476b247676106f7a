//! Which of a sea state's heights the axis of a matrix is.

use std::f64::consts::SQRT_2;

use super::{Table, is_numeric};
use crate::error::Result;
use crate::text::slug;

/// A measure of the height of a sea.
#[derive(PartialEq)]
pub(super) struct Height {
    /// The phrases that name it, as slugs.
    phrases: &'static [&'static str],
    /// The significant height over this one, by Rayleigh's distribution, if that is one number.
    significant_per_unit: Option<f64>,
}

const HEIGHTS: [Height; 5] = [
    Height {
        phrases: &[
            "hs",
            "hm0",
            "h1_3",
            "significant_wave_height",
            "altura_significativa",
        ],
        significant_per_unit: Some(1.0),
    },
    Height {
        phrases: &[
            "hrms",
            "h_rms",
            "rms_wave_height",
            "rms_height",
            "height_rms",
            "altura_rms",
        ],
        significant_per_unit: Some(SQRT_2),
    },
    Height {
        phrases: &["h10", "h_10", "h1_10", "h_1_10"],
        significant_per_unit: Some(1.0 / 1.27),
    },
    Height {
        phrases: &["hmean", "h_mean", "havg"],
        significant_per_unit: Some(1.0 / 0.626),
    },
    // The highest wave depends on the length of the record, and an amplitude is a regular wave's.
    Height {
        phrases: &[
            "hmax",
            "h_max",
            "maximum_wave_height",
            "max_wave_height",
            "altura_maxima",
            "amplitude",
            "amplitud",
        ],
        significant_per_unit: None,
    },
];
/// A number within this many words of a height, as in `Hmax up to 12 m`, makes it a limit.
const LIMIT_WITHIN_WORDS: usize = 3;

/// The heights that a label names, other than as a limit.
pub(super) fn heights_in(label: &str) -> Vec<&'static Height> {
    let label = format!("_{}_", slug(label));
    let names_axis = |phrase: &&str| {
        let rest = label.split_once(&format!("_{phrase}_"));
        rest.is_some_and(|(_, rest)| !rest.split('_').take(LIMIT_WITHIN_WORDS).any(is_numeric))
    };
    let all: &'static [Height] = &HEIGHTS;
    all.iter()
        .filter(|it| it.phrases.iter().any(names_axis))
        .collect()
}

/// The significant height over the height that the corner cell names, or else that a title does.
pub(super) fn significant_per_stated(table: &Table) -> Result<f64> {
    let corner = &table.header()[0];
    let labels = if heights_in(corner).is_empty() {
        &table.titles[..]
    } else {
        std::slice::from_ref(corner)
    };
    let mut named = Vec::new();
    for label in labels {
        named.extend(heights_in(label).into_iter().map(|height| (height, label)));
    }

    // Where Hs is named beside another height, the other is a remark.
    let significant = named.iter().find(|(height, _)| **height == HEIGHTS[0]);
    let Some((height, label)) = significant.or(named.first()) else {
        return Ok(1.0);
    };
    height.significant_per_unit.ok_or_else(|| {
        table.error(&format!(
            "says `{label}`, a height that has no fixed ratio to the significant height. Give the \
             axis as Hs, and write `hs_m` in the corner cell. Hs is about Hmax / 1.86 in 1000 \
             waves, and regular waves have the energy of an Hs of 2.83 times their amplitude"
        ))
    })
}
