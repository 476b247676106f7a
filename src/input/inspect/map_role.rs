//! Whether a map that a recogniser would take is what it would be taken for.
//!
//! A recogniser reads what the user has named as its input, so it may take a bare band on trust.
//! Here nobody has said what the file is, and its values and its name must both fit.

use super::words::{Words, file_names, quoted};
use crate::input::catalog::FileVariable;
use crate::input::kinds::{DERIVED_MAPS, RasterSigns, kind_of, raster_signs};
use crate::input::reader::{Decoding, Hyperslab};
use crate::input::units::Unit;
use crate::numerics::min_max;
use crate::record::Record;
use crate::resource::wind::wind_speed;

const SAMPLED_ROWS: usize = 32;
/// Programs mark empty cells with these, and do not always say so.
const USUAL_FILLS: [f32; 7] = [
    -99.0,
    -999.0,
    -9999.0,
    -99999.0,
    -32767.0,
    -32768.0,
    f32::MIN,
];
/// Indices and most anomalies stay above this, so lower values could be a sea floor.
const SEA_FLOOR_BELOW_M: f32 = -20.0;

/// The ground for a role, or else the reason to doubt it.
pub(super) type Ground = Result<String, String>;

/// What one variable shows of itself.
pub(super) struct MapEvidence {
    /// The words of its own name, long name and standard name.
    labels: Words,
    file_name: Words,
    is_speed: bool,
    lowest: f32,
    highest: f32,
}

impl MapEvidence {
    /// It is `None` if no value can be read.
    pub(super) fn of(member: &FileVariable) -> Option<Self> {
        let variable = member.variable();
        let labels = [&variable.name, &variable.long_name, &variable.standard_name];
        let (lowest, highest) = min_max(sample(member)?);
        Some(Self {
            labels: Words::of(&labels.map(String::as_str).join(" ")),
            file_name: Words::of(&file_names(member)),
            is_speed: member.is_in(Unit::MetrePerSecond),
            lowest: lowest as f32,
            highest: highest as f32,
        })
    }

    /// Whether it reaches as low as a sea floor.
    pub(super) fn is_deep(&self) -> bool {
        self.lowest <= SEA_FLOOR_BELOW_M
    }

    /// Whether its labels or its file's name speak for the input `key`.
    pub(super) fn names(&self, key: &str) -> bool {
        signs_of(key)
            .is_some_and(|signs| self.find(signs.words).or(self.find(signs.hints)).is_some())
    }

    /// Judges it as the input `key`. Its own labels come before its file's name.
    pub(super) fn judge(&self, key: &str) -> Ground {
        let Some(signs) = signs_of(key) else {
            return Ok("its name and its values fit".to_owned());
        };
        let values = self.values();
        let quantity = signs.quantity;
        if !self.fits(signs) {
            return Err(format!("{values}, which cannot be {quantity}"));
        }

        for (words, source) in [
            (&self.labels, "its variable"),
            (&self.file_name, "its name"),
        ] {
            if let Some(other) = self.rival(signs, words) {
                let other = quoted(other);
                return Err(format!(
                    "{values} and could be {quantity}, but {source} says {other}"
                ));
            }
            if let Some(word) = words.find(signs.words).or(words.find(signs.hints)) {
                return Ok(format!("{source} says {}, and {values}", quoted(word)));
            }
        }

        let is_evident = match key {
            "bathymetry" => self.is_deep(),
            "wind" => self.is_speed,
            _ => false,
        };
        if is_evident {
            return Ok(format!("{values}, as {quantity} do"));
        }
        Err(format!(
            "{values}, and nothing says that they are {quantity}"
        ))
    }

    /// Why the height at which `record` has the wind is in doubt, if it is.
    ///
    /// A resolution is written as a height is. Of several, the height follows the wind's own word.
    pub(super) fn doubt_of_height(&self, record: &Record) -> Option<String> {
        let mut quantities = record.quantities.iter();
        let height_m = quantities.find_map(|quantity| quantity.height_as(wind_speed))?;
        let signs = signs_of("wind")?;
        let lengths = self.file_name.lengths_m();
        let &(_, other_m) = lengths.iter().find(|(_, length_m)| *length_m != height_m)?;

        let follows_wind = lengths.iter().any(|(before, length_m)| {
            *length_m == height_m && (signs.words.contains(before) || signs.hints.contains(before))
        });
        (!follows_wind).then(|| {
            format!(
                "its name gives both {height_m} m and {other_m} m, so its `height_m` must be stated"
            )
        })
    }

    /// A word that speaks for something other than `signs`, and that the values do not rule out.
    fn rival(&self, signs: &RasterSigns, words: &Words) -> Option<&'static str> {
        let is_named = words.find(signs.words).is_some();
        let mut others = raster_signs().filter(|other| other.quantity != signs.quantity);
        let other_word = others.find_map(|other| {
            if !is_named {
                words.find(other.words).or(words.find(other.hints))
            } else if self.fits(other) {
                words.find(other.words)
            } else {
                None
            }
        });
        words.find(DERIVED_MAPS).or(other_word)
    }

    fn find(&self, phrases: &[&'static str]) -> Option<&'static str> {
        self.labels.find(phrases).or(self.file_name.find(phrases))
    }

    /// A sample without any value rules nothing out.
    fn fits(&self, signs: &RasterSigns) -> bool {
        !(self.lowest < *signs.range.start() || self.highest > *signs.range.end())
    }

    fn values(&self) -> String {
        if self.lowest <= self.highest {
            format!(
                "its values run from {:.1} to {:.1}",
                self.lowest, self.highest
            )
        } else {
            "its values are mostly empty".to_owned()
        }
    }
}

fn signs_of(key: &str) -> Option<&'static RasterSigns> {
    kind_of(key)?.raster_signs
}

/// The values along some rows of its first map.
fn sample(member: &FileVariable) -> Option<Vec<f64>> {
    let grid = &member.variable().layout.as_ref().ok()?.source_grid;
    let reader = member.dataset.format.open().ok()?;
    let stored_columns = (0..grid.x.len() as i64).filter_map(|column| grid.x.stored(column));
    let width = stored_columns.max()? + 1;
    let height = grid.y.len();

    let mut values = Vec::new();
    for row in (0..height).step_by(height.div_ceil(SAMPLED_ROWS).max(1)) {
        let slab = Hyperslab {
            steps: 0..1,
            levels: 0..1,
            rows: row..row + 1,
            columns: 0..width,
        };
        for value in reader.read(member.index, &slab, Decoding::AS_STORED).ok()? {
            if value.is_finite() && !USUAL_FILLS.contains(&value) {
                values.push(f64::from(value));
            }
        }
    }
    Some(values)
}
