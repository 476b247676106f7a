//! The variables of a GRIB file, which has a band for each field and time.

use std::collections::{BTreeSet, HashMap};

use gdal::Metadata;
use gdal::raster::RasterBand;
use indexmap::IndexMap;

use super::GridPart;
use super::reader::{Piece, StoredVariable};
use super::sections::Inventory;
use crate::grid::SourceGrid;
use crate::input::dataset::{GridLayout, Variable};
use crate::input::raster::band_layout;
use crate::record::Timestamp;

/// This is about 8700 years. A time further from 1970 is a fault.
const MAX_VALID_SECONDS: i64 = 1 << 38;
/// GDAL's labels for two centres, by their numbers in the WMO's Common Code Table C-11.
const ECMWF: &str = "CENTER=98";
const NCEP: &str = "CENTER=7";
/// GDAL gives these names to every parameter of GRIB 2 that its tables lack.
const UNNAMED_ELEMENTS: [&str; 2] = ["unknown", "Reserved"];

/// A field that one centre fills with another quantity than its name tells.
struct CentreHabit {
    centre: &'static str,
    element: &'static str,
    standard_name: &'static str,
}

const CENTRE_HABITS: [CentreHabit; 2] = [
    // GRIB 2's "mean period" does not say which mean. ECMWF's is its `mwp`, the energy period.
    CentreHabit {
        centre: ECMWF,
        element: "MWSPER",
        standard_name: "sea_surface_wave_mean_period_from_variance_spectral_density_\
                        inverse_frequency_moment",
    },
    // WAVEWATCH III writes its `T02` as the "inverse mean frequency" (`ww3_grib.F90`).
    CentreHabit {
        centre: NCEP,
        element: "IMWF",
        standard_name: "sea_surface_wave_mean_period_from_variance_spectral_density_\
                        second_frequency_moment",
    },
];

/// A field of ERA5 that GDAL knows only by its number, with ECMWF's name and units for it.
struct NumberedElement {
    element: &'static str,
    name: &'static str,
    units: &'static str,
}

const NUMBERED_ELEMENTS: [NumberedElement; 6] = [
    // Older versions of ecCodes write these periods to GRIB 2 under ECMWF's local numbers.
    NumberedElement {
        element: "var192_140_220",
        name: "MP1",
        units: "s",
    },
    NumberedElement {
        element: "var192_140_221",
        name: "MP2",
        units: "s",
    },
    NumberedElement {
        element: "var192_140_231",
        name: "PP1D",
        units: "s",
    },
    NumberedElement {
        element: "var246 of table 228 of center ECMWF",
        name: "100U",
        units: "m/s",
    },
    NumberedElement {
        element: "var247 of table 228 of center ECMWF",
        name: "100V",
        units: "m/s",
    },
    NumberedElement {
        element: "var21 of table 228 of center ECMWF",
        name: "FDIR",
        units: "J/m2",
    },
];

/// What the bands of one variable have in common.
#[derive(PartialEq, Eq, Hash)]
struct GribField {
    /// The quantity, such as `UGRD`.
    element: String,
    /// For example, `10-HTGL` stands for 10 m above the ground.
    level: String,
}

/// The bands of one field that have been met so far.
struct FieldSteps {
    /// The number of the field's first band, which describes it.
    first_band: usize,
    stamps: Vec<Timestamp>,
    steps: Vec<Vec<Piece>>,
    /// The last step that has each stamp.
    step_at: HashMap<i64, usize>,
}

impl FieldSteps {
    /// Messages of one time on different grids are pieces of one step.
    fn add(&mut self, stamp: Timestamp, piece: Piece) {
        if let Timestamp::At(seconds) = stamp {
            if let Some(&step) = self.step_at.get(&seconds)
                && self.steps[step]
                    .iter()
                    .all(|other| other.part != piece.part)
            {
                self.steps[step].push(piece);
                return;
            }
            self.step_at.insert(seconds, self.steps.len());
        }
        self.stamps.push(stamp);
        self.steps.push(vec![piece]);
    }
}

/// A variable for each element and level, with its bands as the steps, and where each is stored.
///
/// `whole` has a band for each field of the inventory.
pub(super) fn variables(
    whole: &gdal::Dataset,
    inventory: &Inventory,
    parts: &[GridPart],
) -> (Vec<Variable>, Vec<StoredVariable>) {
    let mut variables = Vec::new();
    let mut stored = Vec::new();
    for (field, steps) in steps_by_field(whole, inventory, parts) {
        let Ok(band) = whole.rasterband(steps.first_band) else {
            continue;
        };
        let source_grid = joint_grid(&steps.steps, parts);
        let layout = source_grid.clone().map(|source_grid| GridLayout {
            stamps: steps.stamps.into(),
            // A message is decoded whole.
            ..band_layout(source_grid, None)
        });
        variables.push(describe_field(&field, &band, layout));
        stored.push(StoredVariable {
            source_grid,
            steps: steps.steps,
        });
    }
    (variables, stored)
}

fn steps_by_field(
    whole: &gdal::Dataset,
    inventory: &Inventory,
    parts: &[GridPart],
) -> IndexMap<GribField, FieldSteps> {
    let mut fields = IndexMap::new();
    for (index, stored) in inventory.fields.iter().enumerate() {
        let Ok(band) = whole.rasterband(index + 1) else {
            continue;
        };
        let field = GribField {
            element: element(&band),
            level: metadata(&band, "GRIB_SHORT_NAME"),
        };
        let steps = fields.entry(field).or_insert_with(|| FieldSteps {
            first_band: index + 1,
            stamps: Vec::new(),
            steps: Vec::new(),
            step_at: HashMap::new(),
        });
        let piece = Piece {
            part: stored.grid,
            band: index - parts[stored.grid].first_field + 1,
            rare_packing: stored.rare_packing,
            constant: stored.constant,
        };
        steps.add(valid_time(&band), piece);
    }
    fields
}

/// The smallest grid that holds the nodes of all the messages of a field.
fn joint_grid(steps: &[Vec<Piece>], parts: &[GridPart]) -> Result<SourceGrid, String> {
    let grid_of = |part: usize| match &parts[part].placement {
        Ok(placement) => Ok(&placement.source_grid),
        Err(why) => Err(why.clone()),
    };
    let used: BTreeSet<usize> = steps.iter().flatten().map(|piece| piece.part).collect();

    let mut joint = grid_of(steps[0][0].part)?.clone();
    if let Some(obstacle) = steps.iter().flatten().find_map(|piece| piece.rare_packing) {
        return Err(obstacle.to_string());
    }
    for part in used {
        let grid = grid_of(part)?;
        let (Some(x), Some(y)) = (joint.x.union(&grid.x), joint.y.union(&grid.y)) else {
            return Err(format!(
                "its messages lie on grids that do not line up ({joint}; and {grid}). Split the \
                 file with `grib_copy IN 'OUT_[md5GridSection].grib'`, and name one of the parts"
            ));
        };
        joint = SourceGrid { x, y };
    }
    Ok(joint)
}

/// An item of a band's metadata, or an empty string if there is none.
fn metadata(band: &RasterBand, key: &str) -> String {
    band.metadata_item(key, "").unwrap_or_default()
}

/// GDAL's name for a band's quantity, or else its discipline, category and number.
fn element(band: &RasterBand) -> String {
    let name = metadata(band, "GRIB_ELEMENT");
    if !UNNAMED_ELEMENTS.contains(&name.as_str()) {
        return name;
    }
    let discipline = metadata(band, "GRIB_DISCIPLINE");
    let template = metadata(band, "GRIB_PDS_TEMPLATE_NUMBERS");
    let mut octets = template.split(' ');
    match (discipline.split('(').next(), octets.next(), octets.next()) {
        (Some(discipline), Some(category), Some(number)) => {
            format!("var{discipline}_{category}_{number}")
        }
        _ => name,
    }
}

fn valid_time(band: &RasterBand) -> Timestamp {
    // Some versions of GDAL write `sec UTC` after the number.
    let text = metadata(band, "GRIB_VALID_TIME");
    match text.split_whitespace().next().map(str::parse::<i64>) {
        Some(Ok(seconds)) if seconds.abs() < MAX_VALID_SECONDS => Timestamp::At(seconds),
        _ => Timestamp::None,
    }
}

/// The name in the CF conventions of a field whose meaning depends on the centre that made it.
fn standard_name(field: &GribField, band: &RasterBand) -> &'static str {
    let identification = metadata(band, "GRIB_IDS");
    let centre = identification.split(['(', ' ']).next();
    CENTRE_HABITS
        .iter()
        .find(|habit| habit.element == field.element && Some(habit.centre) == centre)
        .map_or("", |habit| habit.standard_name)
}

fn describe_field(
    field: &GribField,
    band: &RasterBand,
    layout: Result<GridLayout, String>,
) -> Variable {
    let stated_units = metadata(band, "GRIB_UNIT");
    let mut name = field.element.as_str();
    let mut units = stated_units.trim_matches(['[', ']']);
    if let Some(known) = NUMBERED_ELEMENTS.iter().find(|known| known.element == name) {
        name = known.name;
        units = known.units;
    }

    let height = field.level.strip_suffix("-HTGL");
    Variable {
        name: name.to_owned(),
        standard_name: standard_name(field, band).to_owned(),
        long_name: metadata(band, "GRIB_COMMENT"),
        units: match units {
            "" | "-" => None,
            units => Some(units.to_owned()),
        },
        positive_down: false,
        height_m: height.and_then(|metres| metres.parse().ok()),
        is_time_mean: false,
        cell_methods: String::new(),
        comment: String::new(),
        layout,
    }
}
