//! Elevation of the land and the sea floor, from GEBCO, ETOPO and the like.

use super::{Content, InputKind, RasterSigns, Request};
use crate::error::Result;
use crate::input::Bathymetry;
use crate::input::bathymetry::Sign;
use crate::input::catalog::{Catalog, FileVariable, KnownNames, Meaning};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::spec::GRID_KEYS;
use crate::input::units::{Affine, Unit};
use crate::settings::{SettingsGroup, choice, settings};
use crate::text::Text;

pub(crate) static KIND: InputKind = InputKind {
    key: "bathymetry",
    shared_keys: &[GRID_KEYS],
    own_keys: Some(SettingsGroup::of::<BathymetryKeys>()),
    file_keys: &[],
    content: Content::Relief,
    raster_signs: Some(&RASTER_SIGNS),
    request: Some(Request::Gebco),
};

static RASTER_SIGNS: RasterSigns = RasterSigns {
    quantity: "elevations",
    words: &[
        "bathymetry",
        "bathymetric",
        "bathy",
        "batimetria",
        "bati",
        "gebco",
        "etopo",
        "srtm",
        "emodnet",
        "gmrt",
        "elevation",
        "elevacion",
        "altitude",
        "altitud",
        "relief",
        "relieve",
        "topo",
        "topography",
        "topografia",
        "topobathy",
        "dem",
        "dtm",
        "depth",
        "deptho",
        "profundidad",
        "sea_floor",
        "seafloor",
        "seabed",
    ],
    hints: &[],
    // The upper end leaves room for feet.
    range: -40_000.0..=30_000.0,
};

choice! {
    /// Which way a bathymetry's values count.
    enum Positive { Up, Down }
}

settings! {
    struct BathymetryKeys {
        positive: Option<Positive> = None,
    }
}

pub(super) const MEANING: Meaning = Meaning {
    marks: &[
        "height",
        "altitude",
        "depth",
        "elevation",
        "bathymetry",
        "topography",
        "relief",
        "floor",
    ],
    others: &["temperature", "pressure", "wind"],
    variants: &[
        &[
            "geopotential",
            "mixed_layer",
            "boundary_layer",
            "snow_depth",
        ],
        &["sea_surface_height", "sea_surface_elevation", "wave_height"],
        &["significant_height", "isotherm", "thermocline"],
    ],
    parts: &[],
};

const ELEVATION: KnownNames = KnownNames {
    names: &[
        "elevation",
        "z",
        "ROSE",
        "topo",
        "altitude",
        "Band1",
        "deptho",
        "bathymetry",
        "depth",
    ],
    standard_names: &[
        "height_above_reference_ellipsoid",
        "height_above_mean_sea_level",
        "height",
        "altitude",
        "surface_altitude",
        "sea_floor_depth_below_geoid",
        "sea_floor_depth_below_sea_surface",
    ],
    meaning: Some(&MEANING),
};
const MEASURE: Measure = Measure::new(
    Text::new("elevation", "elevación"),
    Unit::Metre,
    -12_000.0,
    9500.0,
)
.with_evident_unit();

/// Finds the elevation among the variables of its files.
pub(in crate::input) fn recognise(catalog: &Catalog) -> Result<Bathymetry> {
    let keys: BathymetryKeys = catalog.spec.own()?;
    let members = find_elevation(catalog)?;

    let sign = Sign {
        counts_down: counts_down(&members[0], keys.positive),
        is_stated: keys.positive.is_some(),
    };
    let field = Field::converted(catalog, members, MEASURE, |member| {
        let to_metres = MEASURE.main_conversion(catalog, member)?;
        let factor = if counts_down(member, keys.positive) {
            -1.0
        } else {
            1.0
        };
        Ok(to_metres.then(Affine::times(factor)))
    })?;

    check_shape(&field)?;
    if !sign.is_stated && !sign.counts_down {
        refuse_depths(&field)?;
    }
    Ok(Bathymetry::new(field, sign, catalog))
}

fn find_elevation(catalog: &Catalog) -> Result<Vec<FileVariable>> {
    if let Some(first) = catalog.members().next()
        && catalog.members().all(|member| is_type_identifier(&member))
    {
        return Err(first.error(
            "this is GEBCO's type identifier (TID) grid, which holds source codes and no \
                 depths. Give the elevation grid",
        ));
    }

    let by_name = catalog.find("variable", &catalog.spec.variable, &ELEVATION)?;
    let Some(mut members) = by_name.or_else(|| catalog.sole()) else {
        return Err(catalog.missing(
            "elevation",
            "Name it by adding `variable = \"…\"` to this input",
        ));
    };
    // GEBCO's downloads hold the TID grid beside the elevation.
    if !members.iter().all(is_type_identifier) {
        members.retain(|member| !is_type_identifier(member));
    }
    Ok(members)
}

fn is_type_identifier(member: &FileVariable) -> bool {
    member.variable().name.eq_ignore_ascii_case("tid") || member.file_name().contains("_tid_")
}

/// Whether its values are depths, by what the user `stated` or else by its file.
fn counts_down(member: &FileVariable, stated: Option<Positive>) -> bool {
    let variable = member.variable();
    match stated {
        Some(positive) => positive == Positive::Down,
        None => variable.positive_down || variable.standard_name.starts_with("sea_floor_depth"),
    }
}

/// Fails unless it is one evenly spaced map.
fn check_shape(field: &Field) -> Result<()> {
    field.check_depth(None)?;
    if field.stamps.len() > 1 {
        return Err(field.first().error(
            "it changes in time, so it is no bathymetry. Give a grid of elevations, such as \
                 GEBCO's",
        ));
    }
    if !field.source_grid.x.is_even() || !field.source_grid.y.is_even() {
        return Err(field.first().error(
            "its nodes are unevenly spaced. Regrid it, as with `cdo remapbil` or `gmt grdsample`",
        ));
    }
    Ok(())
}

/// A grid that is called depth and is mostly positive may count downward. If it were read as
/// elevation, its land would become the sea.
fn refuse_depths(field: &Field) -> Result<()> {
    const SAMPLED_ROWS: usize = 16;

    let member = field.first();
    let name = if member.is_band() {
        member.file_name()
    } else {
        member.variable().name.to_lowercase()
    };
    if !name.contains("depth") && !name.contains("profundidad") {
        return Ok(());
    }

    let mut sum = 0.0;
    for row in field.sample(SAMPLED_ROWS) {
        sum += row?.iter().filter(|value| !value.is_nan()).sum::<f32>();
    }
    if sum > 0.0 {
        return Err(member.error(
            "it is named as a depth and is mostly positive, and does not say which way it \
                 counts. Add `positive = \"down\"` to this input, or \"up\" if the sea floor is \
                 negative",
        ));
    }
    Ok(())
}
