//! Recognising a wind record of the sea, which must give no values inland.
//!
//! The record is judged wherever it and the bathymetry overlap, so that the region's box cannot
//! change the verdict.

use super::Plan;
use crate::error::Result;
use crate::grid::{Bounds, LonLat, Window};
use crate::input::Bathymetry;
use crate::numerics::scattered_index;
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
/// From this spacing, a record of the sea can have a value at every node of a regional cut, since
/// ships report from any cell that holds a coast. COADS has 1° or 2°, and wind atlases far less.
const COARSE_STEP_DEG: f64 = 1.0;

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

    fn wind_may_be_of_the_sea() -> Caveat {
        en: "it stands on land, and `inputs.wind` has too few values away from the coast to tell \
             whether it is a record of the sea, as COADS is. The wind on land may then be the \
             sea's, which overstates the yield. Give a finer record that covers land, such as \
             ERA5, or a wider cut of this one",
        es: "se instala en tierra, e `inputs.wind` tiene muy pocos valores lejos de la costa para \
             saber si es un registro marino, como COADS. El viento en tierra puede ser entonces el \
             del mar, que exagera la producción. Proporcione un registro más fino que cubra la \
             tierra, como ERA5, o un recorte más amplio de este",
    }
}

/// What a wind record's mask says of the surface that it describes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    OfTheSea,
    /// It has values at sea, and too few inland to tell.
    Doubtful,
    CoversLand,
}

/// Where the cell of a record's node lies on the bathymetry.
#[derive(Clone, Copy)]
enum Position {
    AtSea,
    /// Its centre is land, and water crosses its edge.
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
                *index = scattered_index(*index, nodes.len());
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

/// The wind's index among the plan's time series if it is a record of the sea, and the notices.
pub(super) fn find(plan: &Plan) -> Result<(Option<usize>, Vec<Notice>)> {
    let verdict = judge(plan)?;
    let index = plan.inputs.index_of(WIND);
    let of_the_sea = index.filter(|_| verdict == Verdict::OfTheSea);
    Ok((of_the_sea, notices(plan, verdict)))
}

fn judge(plan: &Plan) -> Result<Verdict> {
    let Some((_, series)) = plan.inputs.series().find(|(source, _)| *source == WIND) else {
        return Ok(Verdict::CoversLand);
    };
    let Some(&quantity) = plan.quantities_of(WIND).first() else {
        return Ok(Verdict::CoversLand);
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
    let step_deg = series.source_grid.coarser_step_deg();
    let is_coarse = step_deg >= COARSE_STEP_DEG;
    if masked.is_empty() && !is_coarse {
        return Ok(Verdict::CoversLand);
    }

    let valid = Census::of(&valid, step_deg, bathymetry)?;
    let masked = Census::of(&masked, step_deg, bathymetry)?;
    if is_of_the_sea(&valid, &masked) {
        return Ok(Verdict::OfTheSea);
    }
    // In a small cut, a lake or a few wrong positions can outweigh the masked nodes.
    let lacks_some_land = is_coarse && masked.inland > 0.0;
    if valid.at_sea > 0.0 && (valid.inland == 0.0 || lacks_some_land) {
        return Ok(Verdict::Doubtful);
    }
    Ok(Verdict::CoversLand)
}

/// A share of no nodes is NaN, which passes none of the comparisons.
fn is_of_the_sea(valid: &Census, masked: &Census) -> bool {
    let share_at_sea = valid.at_sea / (valid.at_sea + masked.at_sea);
    let inland = valid.inland + masked.inland;
    let lacks_land = if inland > 0.0 {
        valid.inland / inland <= MAX_VALID_SHARE_INLAND
    } else if masked.at_sea == 0.0 {
        masked.on_coast > 0.0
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
    let cell = Bounds::point(node.lon, node.lat).widened_deg(step_deg / 2.0, step_deg / 2.0);
    let window = bathymetry.source_grid().window(cell, 0);
    if has_water_on_edge(&window, bathymetry)? {
        return Ok(Some(Position::OnCoast));
    }
    Ok(Some(Position::Inland))
}

/// Any sea in a window crosses its edge, which is much less to read than all of it.
fn has_water_on_edge(window: &Window, bathymetry: &Bathymetry) -> Result<bool> {
    let Window { columns, rows } = window;
    if columns.is_empty() || rows.is_empty() {
        return Ok(false);
    }
    for (columns, rows) in [
        (columns.clone(), rows.start..rows.start + 1),
        (columns.clone(), rows.end - 1..rows.end),
        (columns.start..columns.start + 1, rows.clone()),
        (columns.end - 1..columns.end, rows.clone()),
    ] {
        let heights_m = bathymetry.read(&Window { columns, rows })?;
        if heights_m.iter().any(|&height_m| height_m < 0.0) {
            return Ok(true);
        }
    }
    Ok(false)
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

/// The notices on a record that is or may be of the sea, and on each plant on land that needs it.
fn notices(plan: &Plan, verdict: Verdict) -> Vec<Notice> {
    let island_km2 = Figure(SMALL_ISLAND_KM2);
    let mut notices = Vec::new();
    let of_plant = match verdict {
        Verdict::OfTheSea => {
            notices.push(sea_wind_ends_at_shore(island_km2).about(WIND.key()));
            sea_wind_for_land_plant(island_km2)
        }
        Verdict::Doubtful => wind_may_be_of_the_sea(),
        Verdict::CoversLand => return notices,
    };
    for plant in plan.plants.iter().map(|planned| &planned.plant) {
        if plant.is_on_land() && plant.traits.weather == Some(WIND) {
            notices.push(of_plant.clone().about(&plant.name));
        }
    }
    notices
}
