//! From the comparisons of single places to a verdict on an input, and its cause.

use std::collections::HashSet;

use crate::grid::LonLat;
use crate::text::{Notice, TextBuf, notices, text};

/// Fewer comparisons than this say nothing.
const MIN_COMPARISONS: usize = 8;
/// An input is suspect if this share of its places is off. It is reported only if a slip fits.
const SUSPECT_SHARE: f64 = 0.25;
/// It is reported in any case if this share is grossly off.
const GROSS_SHARE: f64 = 0.5;
/// A slip fits if undoing it leaves no more than this part of the places that were off,
const MAX_REMAINING_PART: f64 = 0.2;
/// and leaves at least this part as many places to compare.
const MIN_COMPARED_PART: f64 = 0.1;

notices! {
    pub(super) fn differs_from_atlas(finding: &TextBuf, cause: &TextBuf) -> Caveat {
        en: "it differs grossly from the built-in atlas: {finding}. {cause}",
        es: "difiere mucho del atlas integrado: {finding}. {cause}",
    }
}

/// What is said where no slip fits.
pub(super) fn unexplained() -> TextBuf {
    text!(
        "No common slip explains that. Unless the data are made up, check where they lie and what \
         they measure",
        "Ningún error común lo explica. Salvo que los datos sean ficticios, revise su ubicación y \
         qué miden",
    )
}

/// How a value compares with those of the atlas around its place.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Close,
    /// True data are this far off in places, so it counts only if one slip explains it.
    Off,
    Gross,
}

#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub(super) place: LonLat,
    pub(super) fit: Fit,
    pub(super) given: f64,
    /// The atlas's value at the place itself, or NaN.
    pub(super) atlas: f64,
    /// How far apart the two are, on a scale on which 1 is far.
    pub(super) error: f64,
}

/// The comparisons of one reading of an input.
#[derive(Default)]
pub(super) struct Tally(pub(super) Vec<Comparison>);

/// A slip, with the comparisons that result from undoing it.
pub(super) struct Candidate {
    pub(super) wording: TextBuf,
    pub(super) tally: Tally,
}

impl Tally {
    /// The share of the places that fit no better than `fit`. It is 0 if they are too few.
    pub(super) fn share(&self, fit: Fit) -> f64 {
        if self.0.len() < MIN_COMPARISONS {
            return 0.0;
        }
        let count = self.0.iter().filter(|each| each.fit >= fit).count();
        count as f64 / self.0.len() as f64
    }

    pub(super) fn is_suspect(&self) -> bool {
        self.share(Fit::Off) >= SUSPECT_SHARE
    }

    /// Itself if its values rise and fall with the atlas's, and otherwise an empty tally.
    ///
    /// Among many other places, some have like values by chance, but not a like pattern.
    pub(super) fn if_correlated(self, min_correlation: f64) -> Self {
        if self.correlation() >= min_correlation {
            self
        } else {
            Self::default()
        }
    }

    /// Pearson's coefficient, which is NaN if either side is constant.
    fn correlation(&self) -> f64 {
        let pairs = || self.0.iter().filter(|each| !each.atlas.is_nan());
        let count = pairs().count() as f64;
        let mean_given = pairs().map(|each| each.given).sum::<f64>() / count;
        let mean_atlas = pairs().map(|each| each.atlas).sum::<f64>() / count;

        let mut products = 0.0;
        let mut given_squares = 0.0;
        let mut atlas_squares = 0.0;
        for each in pairs() {
            products += (each.given - mean_given) * (each.atlas - mean_atlas);
            given_squares += (each.given - mean_given).powi(2);
            atlas_squares += (each.atlas - mean_atlas).powi(2);
        }
        products / (given_squares * atlas_squares).sqrt()
    }

    fn mean_error(&self) -> f64 {
        self.0.iter().map(|each| each.error).sum::<f64>() / self.0.len() as f64
    }

    fn is_mended_in(&self, other: &Self) -> bool {
        let fewest = MIN_COMPARISONS.max((MIN_COMPARED_PART * self.0.len() as f64) as usize);
        other.0.len() >= fewest
            && other.share(Fit::Off) <= MAX_REMAINING_PART * self.share(Fit::Off)
    }

    /// The middle one of the comparisons that are off, preferring those with a value of the atlas.
    fn example(&self) -> Option<Comparison> {
        let mut off = self.0.clone();
        off.retain(|each| each.fit != Fit::Close);
        if off.iter().any(|each| !each.atlas.is_nan()) {
            off.retain(|each| !each.atlas.is_nan());
        }
        off.sort_by(|a, b| a.error.total_cmp(&b.error));
        off.get(off.len() / 2).copied()
    }

    /// The notice on an input with these comparisons, if it deserves one.
    ///
    /// The `candidates` are tried only if it is suspect. Of two that fit alike, the first is named.
    pub(super) fn verdict(
        &self,
        candidates: impl FnOnce() -> Vec<Candidate>,
        describe: impl FnOnce(Comparison) -> TextBuf,
    ) -> Option<Notice> {
        if !self.is_suspect() {
            return None;
        }
        let mut fitting = candidates();
        fitting.retain(|candidate| self.is_mended_in(&candidate.tally));
        fitting.sort_by(|a, b| a.tally.mean_error().total_cmp(&b.tally.mean_error()));
        let cause = match fitting.into_iter().next() {
            Some(best) => best.wording,
            None if self.share(Fit::Gross) >= GROSS_SHARE => unexplained(),
            None => return None,
        };

        let example = self.example()?;
        let finding = text!(
            "{percent:.0} % of a sample disagrees, as at {lon:.2},{lat:.2}, where {values}",
            "el {percent:.0} % de una muestra no concuerda, como en {lon:.2},{lat:.2}, donde \
             {values}",
            percent = 100.0 * self.share(Fit::Off),
            lon = example.place.lon,
            lat = example.place.lat,
            values = describe(example),
        );
        Some(differs_from_atlas(&finding, &cause))
    }
}

/// How many cells of `side_deg` hold any of `places`. Places in one cell are one piece of evidence.
pub(super) fn count_cells(places: impl Iterator<Item = LonLat>, side_deg: f64) -> usize {
    let cell = |place: LonLat| [place.lon, place.lat].map(|deg| (deg / side_deg).floor() as i64);
    places.map(cell).collect::<HashSet<_>>().len()
}
