//! The notices that only the cells of a run can show.

use geo::{ChamberlainDuquetteArea, InteriorPoint, LineString, Point, Polygon};

use super::messages;
use crate::conversions::M2_PER_KM2;
use crate::exclusion::Coverage;
use crate::grid::earth;
use crate::input::kinds::BATHYMETRY;
use crate::output::PlantSummary;
use crate::plan::Plan;
use crate::screen::tally::{Counted, Tally};
use crate::screen::terrain::{MAX_ROUTE_KM, Terrain};
use crate::sea::Harbour;
use crate::text::figures::rounded;
use crate::text::{Figure, Notice, Text, TextBuf, text};

/// An input that lacks more than this share of the area where it is needed gets a notice.
const NOTABLE_GAP: f64 = 0.01;
/// A larger hole in a boundary is the high seas, and not an island.
const LARGEST_ISLAND_KM2: f64 = 5000.0;
/// An island counts as missing if the nearest shore is this much further away than its own size
/// and the bathymetry's cells can explain.
const ISLAND_SLACK_KM: f64 = 20.0;
/// A list of more ports or grid points than this is taken to be a provider's.
const MAX_OWN_HARBOURS: usize = 100;

const COASTAL_GAPS: Text = Text::new("coastal gaps", "huecos costeros");
const SHORE: Text = Text::new("shore", "costa");

/// The notices on the ground, on the inputs and on the plants, in that order.
pub(super) fn notices(
    plan: &Plan,
    terrain: &Terrain,
    tally: &Tally,
    plants: &[PlantSummary],
) -> Vec<Notice> {
    let mut notices = of_ground(plan, terrain, tally);
    notices.extend(of_missing_islands(plan, terrain));
    notices.extend(of_inland_harbours(plan, terrain));
    notices.extend(tally.outages.notices(plan));
    notices.extend(of_fallbacks(plan, tally));
    notices.extend(of_gaps(plan, tally));
    notices.extend(of_exclusions(plan, tally));
    notices.extend(super::waters::notices(plan, tally));
    notices.extend(plants.iter().filter_map(of_empty_map));
    notices
}

fn percent(share: f64) -> String {
    rounded(100.0 * share, 2, "")
}

fn of_ground(plan: &Plan, terrain: &Terrain, tally: &Tally) -> Vec<Notice> {
    let area = |what: Counted| {
        let km2 = tally.area_km2(what);
        (km2 > 0.0).then_some(Figure(km2))
    };
    let furthest_km = Figure(MAX_ROUTE_KM);

    let mut notices = Vec::new();
    if let Some(km2) = area(Counted::NoElevation) {
        notices.push(messages::no_elevation(km2).about("bathymetry"));
    }
    if let Some(km2) = area(Counted::Filled) {
        notices.push(messages::coastal_gaps_filled(km2).about(COASTAL_GAPS));
    }
    if let Some(km2) = area(Counted::UnsureShore) {
        notices.push(messages::shore_may_lie_outside(km2).about(SHORE));
    }
    if let Some(km2) = area(Counted::UnknownShelter) {
        notices.push(messages::shelter_may_lie_outside(km2).about("waves"));
    }
    if let Some(km2) = area(Counted::NoWaveDirection) {
        notices.push(messages::wave_directions_missing(km2).about("waves"));
    }
    if let Some(km2) = area(Counted::Basin) {
        notices.push(messages::basins_count_as_land(km2).about("bathymetry"));
    }
    if let Some(km2) = area(Counted::NoRouteToPort)
        && !has_only_pockets(plan, tally)
    {
        notices.push(messages::no_route_to_port(km2, furthest_km).about("ports"));
    }
    if let Some(km2) = area(Counted::NoRouteToGrid) {
        notices.push(messages::no_route_to_grid(km2, furthest_km).about("grid_points"));
    }
    if area(Counted::Sea).is_some() && !terrain.sea.has_shore() {
        notices.push(messages::no_shore().about(SHORE));
    }
    notices
}

/// The atlas's cells close some fjords and straits. That these have no route is no news.
fn has_only_pockets(plan: &Plan, tally: &Tally) -> bool {
    let share = tally.area_km2(Counted::NoRouteToPort) / tally.area_km2(Counted::Sea);
    plan.inputs.provenance.is_atlas(BATHYMETRY.key) && share < NOTABLE_GAP
}

/// Names the ports and grid points of the region that no route by sea reaches.
fn of_inland_harbours(plan: &Plan, terrain: &Terrain) -> Vec<Notice> {
    let mut inputs = vec![("ports", &plan.inputs.ports, &terrain.to_ports)];
    // A plant on land uses the grid points however far inland they are.
    if terrain.overland.is_none() {
        inputs.push(("grid_points", &plan.inputs.grid_points, &terrain.to_grid));
    }

    let mut notices = Vec::new();
    for (key, harbours, routes) in inputs {
        let (Some(harbours), Some(routes)) = (harbours, routes) else {
            continue;
        };
        let left_out = routes.left_out.iter().map(|&index| &harbours[index]);
        let inland: Vec<&Harbour> = left_out
            .filter(|harbour| harbour.lies_in(plan.bounds()))
            .collect();
        // A long list was not made for this study, and is bound to hold some river ports.
        let is_own = harbours.len() <= MAX_OWN_HARBOURS && !plan.inputs.provenance.is_atlas(key);
        if !inland.is_empty() && is_own {
            let names = Harbour::names(&inland);
            notices.push(messages::harbours_inland(inland.len(), &names).about(key));
        }
    }
    notices
}

/// A hole in the boundary that seems to be an island.
struct Island {
    area_km2: f64,
    centre: Point,
}

/// A zone at sea has a hole for each island, and a coarse bathymetry may have no land there.
fn of_missing_islands(plan: &Plan, terrain: &Terrain) -> Option<Notice> {
    if plan.inputs.coastline.is_some() {
        return None;
    }
    let holes = plan
        .region
        .boundary
        .as_ref()?
        .polygons()
        .flat_map(Polygon::interiors);
    let islands: Vec<Island> = holes
        .filter_map(|hole| missing_island(plan, terrain, hole))
        .collect();

    let largest = islands
        .iter()
        .max_by(|a, b| a.area_km2.total_cmp(&b.area_km2))?;
    let lon = earth::wrap(largest.centre.x());
    let notice = messages::islands_missing(
        islands.len(),
        lon,
        largest.centre.y(),
        Figure(largest.area_km2),
    );
    Some(notice.about(SHORE))
}

/// The island that `hole` outlines, if the bathymetry has only sea there and no shore near it.
fn missing_island(plan: &Plan, terrain: &Terrain, hole: &LineString) -> Option<Island> {
    let outline = Polygon::new(hole.clone(), Vec::new());
    let area_km2 = outline.chamberlain_duquette_unsigned_area() / M2_PER_KM2;
    let centre = outline.interior_point()?;
    let (lon, lat) = centre.x_y();

    let island_sizes_km2 = plan.pipeline.resource.min_landing_area_km2..LARGEST_ISLAND_KM2;
    if !island_sizes_km2.contains(&area_km2)
        || !plan.bounds().contains(lon, lat)
        || terrain.sea.is_sea(lon, lat) != Some(true)
    {
        return None;
    }

    let cell_km = plan.inputs.bathymetry.source_grid().y.step() * earth::MIN_KM_PER_DEGREE;
    let shore_km = terrain.sea.distance_km(lon, lat).unwrap_or(f64::INFINITY);
    (shore_km > ISLAND_SLACK_KM + 2.0 * cell_km + area_km2.sqrt())
        .then_some(Island { area_km2, centre })
}

/// What the plants assume where a secondary input lacks cells, for the inputs that do lack some.
fn of_fallbacks(plan: &Plan, tally: &Tally) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (source, notice) in &plan.fallbacks {
        let Some(input) = plan.inputs.index_of(*source) else {
            continue;
        };
        let lacks_cells = |at_sea| tally.gap(input, at_sea) > Some(0.0);
        if lacks_cells(true) || lacks_cells(false) {
            notices.push(notice.clone());
        }
    }
    notices
}

fn of_gaps(plan: &Plan, tally: &Tally) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (index, input) in plan.inputs.time_series.iter().enumerate() {
        let source = input.source();
        if let Some(gap) = tally.gap(index, true)
            && gap > NOTABLE_GAP
            && input.kind.is_used_at_sea
        {
            notices.push(messages::input_lacks_sea(&percent(gap)).about(source.key()));
        }

        let mut plants = plan.plants.iter().map(|planned| &planned.plant);
        if let Some(gap) = tally.gap(index, false)
            && gap > NOTABLE_GAP
            && plants.any(|plant| plant.is_on_land() && plant.traits.weather == Some(source))
        {
            notices.push(messages::input_lacks_land(&percent(gap)).about(source.key()));
        }
    }
    notices
}

fn of_exclusions(plan: &Plan, tally: &Tally) -> Vec<Notice> {
    let percent_of_region = |what: Counted| {
        let share = tally.area_km2(what) / tally.area_km2(Counted::Region);
        (share > 0.0).then(|| percent(share))
    };

    let mut notices = Vec::new();
    for (index, exclusion) in plan.exclusions.iter().enumerate() {
        let subject = text!(
            "exclusion {name}",
            "exclusión {name}",
            name = &exclusion.name
        );
        if let Some(percent) = percent_of_region(Counted::Uncovered(index)) {
            let notice = if exclusion.lacks_data(Coverage::Uncovered) {
                messages::exclusion_leaves_no_data(&percent)
            } else {
                messages::exclusion_lets_uncovered_through(&percent)
            };
            notices.push(notice.about(&subject));
        }
        if let Some(percent) = percent_of_region(Counted::Masked(index)) {
            notices.push(messages::exclusion_holds_nodata(&percent).about(&subject));
        }
    }
    notices
}

fn of_empty_map(plant: &PlantSummary) -> Option<Notice> {
    if plant.feasible_km2 > 0.0 {
        return None;
    }
    let mut rules = plant.rules_in_order();
    let last = rules.pop()?;
    let mut earlier = Vec::new();
    for rule in rules {
        earlier.push(text!(
            "{name} ({km2} km²)",
            "{name} ({km2} km²)",
            name = &rule.class.name,
            km2 = Figure(rule.km2)
        ));
    }

    let before = if earlier.is_empty() {
        TextBuf::verbatim("")
    } else {
        let rules = TextBuf::join(&earlier, ", ");
        text!(
            ". Rejected before that: {rules}",
            ". Antes se descartó: {rules}",
            rules
        )
    };
    let notice = messages::feasible_nowhere(&last.class.name, Figure(last.km2), before);
    Some(notice.about(&plant.name))
}
