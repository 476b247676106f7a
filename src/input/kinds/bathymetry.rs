//! Elevation of the land and the sea floor, from GEBCO, ETOPO and the like.

use super::{Content, InputKind, Request};
use crate::error::Result;
use crate::input::Bathymetry;
use crate::input::catalog::{Catalog, Known, Member};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::spec::GRID_KEYS;
use crate::input::units::{Affine, Unit};
use crate::settings::{Group, choice, settings};
use crate::text::Text;

pub(crate) static KIND: InputKind = InputKind {
    key: "bathymetry",
    shared_keys: &[GRID_KEYS],
    own_keys: Some(Group::of::<BathymetryKeys>()),
    file_keys: &[],
    content: Content::Relief,
    request: Some(Request::Gebco),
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

const ELEVATION: Known = Known {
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
    let spec = catalog.spec;
    let keys: BathymetryKeys = spec.own()?;
    let is_source_type = |member: &Member| {
        member.variable().name.eq_ignore_ascii_case("tid") || member.file_name().contains("_tid_")
    };
    if let Some(member) = catalog
        .members()
        .find(is_source_type)
        .filter(|_| catalog.members().all(|member| is_source_type(&member)))
    {
        return Err(member.error("this is GEBCO's type identifier (TID) grid, which holds source codes and no depths. Give the elevation grid"));
    }
    let members = catalog
        .find("variable", &spec.variable, &ELEVATION)?
        .or_else(|| catalog.sole());
    let mut members = members.ok_or_else(|| {
        catalog.missing(
            "elevation",
            "Name it by adding `variable = \"…\"` to this input",
        )
    })?;
    if !members.iter().all(is_source_type) {
        members.retain(|member| !is_source_type(member));
    }
    let counts_down = |member: &Member| {
        let variable = member.variable();
        keys.positive.map_or(
            variable.positive_down || variable.standard_name.starts_with("sea_floor_depth"),
            |way| way == Positive::Down,
        )
    };
    let empty_is_land = counts_down(&members[0]);
    let field = Field::converted(catalog, members, MEASURE, |member| {
        let sign = Affine::times(if counts_down(member) { -1.0 } else { 1.0 });
        Ok(MEASURE
            .conversion(catalog, member, spec.units.as_ref())?
            .then(sign))
    })?;
    field.check_depth(None)?;
    if field.stamps.len() > 1 {
        return Err(field
                .first()
                .error("it changes in time, so it is no bathymetry. Give a grid of elevations, such as GEBCO's"));
    }
    if !field.source_grid.x.is_even() || !field.source_grid.y.is_even() {
        return Err(field.first().error(
            "its nodes are unevenly spaced. Regrid it, as with `cdo remapbil` or `gmt grdsample`",
        ));
    }
    if keys.positive.is_none() && !empty_is_land {
        refuse_depths(&field)?;
    }
    Ok(Bathymetry::new(field, empty_is_land, catalog))
}

/// A grid that is called depth and is mostly positive may count downward. Read as elevation, its
/// land would be the sea.
fn refuse_depths(field: &Field) -> Result<()> {
    const SAMPLED_ROWS: usize = 16;
    let member = field.first();
    let name = if member.is_band() {
        member.file_name()
    } else {
        member.variable().name.to_lowercase()
    };
    if !["depth", "profundidad"]
        .iter()
        .any(|word| name.contains(word))
    {
        return Ok(());
    }
    let mut sum = 0.0;
    for row in field.sample(SAMPLED_ROWS) {
        sum += row?.iter().filter(|value| !value.is_nan()).sum::<f32>();
    }
    if sum > 0.0 {
        return Err(member.error(
            "it is named as a depth and is mostly positive, and does not say which way it counts. \
             Add `positive = \"down\"` to this input, or \"up\" if the sea floor is negative",
        ));
    }
    Ok(())
}
