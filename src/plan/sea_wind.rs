//! Recognising a wind record of the sea, which must give no values inland.
//!
//! The record is judged wherever it and the bathymetry overlap, so that the region's box cannot
//! change the verdict.

use super::Plan;
use crate::error::Result;
use crate::grid::{LonLat, Window};
use crate::input::Bathymetry;
use crate::resource::wind::WIND;
use crate::sea::SMALL_ISLAND_KM2;
use crate::text::{Figure, Notice, notices};

/// The ground is read under at most this many nodes with values, and as many without.
const MAX_NODES: usize = 200;
/// A record of the sea has values at no more than this share of its nodes inland. A few are
/// allowed, for lakes and for ships that reported a wrong position.
const MAX_VALID_SHARE_INLAND: f64 = 0.15;
/// Its share of values at sea is at least this many times that on land, if no node lies inland.
const MIN_SEA_TO_LAND_RATIO: f64 = 2.0;
/// It has values at this share of its nodes at sea, or more. Ice and empty oceans take the rest.
const MIN_VALID_SHARE_AT_SEA: f64 = 0.3;
/// Nodes are picked by multiples of this, which fall in step with no grid's rows.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

notices! {
    fn sea_wind_ends_at_shore(island_km2: Figure) -> Assumption {
        en: "it is masked over land, so it is taken for a record of the sea and gives no values \
             inland. Only islands of up to {island_km2} km² take the wind of the sea around them",
        es: "no tiene datos sobre tierra, así que se toma como un registro marino y no da valores \
             tierra adentro. Solo las islas de hasta {island_km2} km² toman el viento del mar que \
             las rodea",
    }

    fn sea_wind_for_land_plant(island_km2: Figure) -> Caveat {
        en: "it stands on land, and `inputs.wind` is a record of the sea. So it has no data but on \
             islands of up to {island_km2} km², where the sea's wind may overstate its yield. Give \
             a record that covers land, such as ERA5",
        es: "se instala en tierra, e `inputs.wind` es un registro marino. Por eso solo tiene datos \
             en islas de hasta {island_km2} km², donde el viento del mar puede exagerar su \
             producción. Proporcione un registro que cubra la tierra, como ERA5",
    }
}

/// Where the cell of a record's node lies on the bathymetry.
#[derive(Clone, Copy)]
enum Position {
    AtSea,
    /// Its centre is land, and a corner is not.
    OnCoast,
    Inland,
}

/// How many nodes lie in each [`Position`].
#[derive(Default)]
struct Census {
    at_sea: f64,
    on_coast: f64,
    inland: f64,
}

impl Census {
    /// Estimates the counts from some of the `nodes`, which are `step_deg` apart.
    fn of(nodes: &[LonLat], step_deg: f64, bathymetry: &Bathymetry) -> Result<Self> {
        let count = nodes.len().min(MAX_NODES);
        let weight = nodes.len() as f64 / count as f64;
        let mut picked: Vec<usize> = (0..count).collect();
        if count < nodes.len() {
            for index in &mut picked {
                *index = ((*index as f64 * GOLDEN_RATIO).fract() * nodes.len() as f64) as usize;
            }
            // In the order of the rows, neighbouring reads share the file's blocks.
            picked.sort_unstable();
        }

        let mut census = Self::default();
        for index in picked {
            match position(nodes[index], step_deg, bathymetry)? {
                Some(Position::AtSea) => census.at_sea += weight,
                Some(Position::OnCoast) => census.on_coast += weight,
                Some(Position::Inland) => census.inland += weight,
                None => {}
            }
        }
        Ok(census)
    }
}

/// The wind's index among the plan's time series, if it is a record of the sea.
pub(super) fn find(plan: &Plan) -> Result<Option<usize>> {
    let Some((_, series)) = plan.inputs.series().find(|(source, _)| *source == WIND) else {
        return Ok(None);
    };
    let Some(&quantity) = plan.quantities_of(WIND).first() else {
        return Ok(None);
    };
    let bathymetry = &plan.inputs.bathymetry;

    let mut valid = Vec::new();
    let mut masked = Vec::new();
    for (place, value) in series.first_values(quantity, bathymetry.source_grid().bounds())? {
        if value.is_nan() {
            masked.push(place);
        } else {
            valid.push(place);
        }
    }
    if masked.is_empty() {
        return Ok(None);
    }

    let step_deg = series.source_grid.coarser_step_deg();
    let valid = Census::of(&valid, step_deg, bathymetry)?;
    let masked = Census::of(&masked, step_deg, bathymetry)?;
    let index = plan.inputs.index_of(WIND);
    Ok(index.filter(|_| is_of_the_sea(&valid, &masked)))
}

/// A share of no nodes is NaN, which passes none of the comparisons.
fn is_of_the_sea(valid: &Census, masked: &Census) -> bool {
    let share_at_sea = valid.at_sea / (valid.at_sea + masked.at_sea);
    let inland = valid.inland + masked.inland;
    let lacks_land = if inland > 0.0 {
        valid.inland / inland <= MAX_VALID_SHARE_INLAND
    } else {
        let share_on_coast = valid.on_coast / (valid.on_coast + masked.on_coast);
        MIN_SEA_TO_LAND_RATIO * share_on_coast <= share_at_sea
    };
    lacks_land && share_at_sea >= MIN_VALID_SHARE_AT_SEA
}

/// It is `None` where the bathymetry has no value at the node.
fn position(node: LonLat, step_deg: f64, bathymetry: &Bathymetry) -> Result<Option<Position>> {
    match is_water(node, bathymetry)? {
        None => return Ok(None),
        Some(true) => return Ok(Some(Position::AtSea)),
        Some(false) => {}
    }
    for [east, north] in [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]] {
        let corner = LonLat {
            lon: node.lon + east * step_deg,
            lat: node.lat + north * step_deg,
        };
        if is_water(corner, bathymetry)? == Some(true) {
            return Ok(Some(Position::OnCoast));
        }
    }
    Ok(Some(Position::Inland))
}

fn is_water(place: LonLat, bathymetry: &Bathymetry) -> Result<Option<bool>> {
    let Some(node) = bathymetry.source_grid().nearest_node(place.lon, place.lat) else {
        return Ok(None);
    };
    let window = Window {
        columns: node.column..node.column + 1,
        rows: node.row..node.row + 1,
    };
    let height_m = bathymetry.read(&window)?[[0, 0]];
    Ok((!height_m.is_nan()).then_some(height_m < 0.0))
}

/// The notices on a wind record of the sea, and on each plant on land that needs it.
pub(super) fn notices(plan: &Plan) -> Vec<Notice> {
    if plan.sea_wind.is_none() {
        return Vec::new();
    }
    let island_km2 = Figure(SMALL_ISLAND_KM2);
    let mut notices = vec![sea_wind_ends_at_shore(island_km2).about(WIND.key())];
    for plant in plan.plants.iter().map(|planned| &planned.plant) {
        if plant.is_on_land() && plant.traits.weather == Some(WIND) {
            notices.push(sea_wind_for_land_plant(island_km2).about(&plant.name));
        }
    }
    notices
}
