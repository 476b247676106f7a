//! The part of a run's summary that is about cyclones.

use indexmap::IndexMap;

use super::tile_results::{TileResults, TiledRaster, find_tiles};
use crate::cell::{Layer, Ramp};
use crate::grid::{LonLat, earth};
use crate::output::{
    CycloneSummary, NearestHarbour, PlantCyclones, RESOURCE_FOLDER, Raster, Site, Summary,
};
use crate::plan::Plan;
use crate::plant::{CYCLONE_CLASS, ConfiguredPlant};
use crate::resource::cyclone::{Basin, CycloneClimate, MAX_WIND, StormAtPlace, WIND};
use crate::screen::tally::{Counted, PlantTally};

/// Completes a `summary` whose sites have been ranked, if the run has cyclones.
pub(super) fn add_to(
    summary: &mut Summary,
    plan: &Plan,
    results: &TileResults,
    rasters: &[TiledRaster],
) {
    let Some(cyclones) = &plan.inputs.cyclones else {
        return;
    };
    let climate = &cyclones.climate;
    let tally = results.tally(plan);

    let mut plants = IndexMap::new();
    for (index, plant) in summary.plants.iter().enumerate() {
        let best = plant.sites.first().map(|site| LonLat {
            lon: site.lon,
            lat: site.lat,
        });
        let entry = PlantCyclones {
            strongest_storm_at_best_site: best.and_then(|it| climate.strongest_at(it, 1).pop()),
            feasible_km2_by_class: by_class(&plan.plants[index].plant, &tally.plants[index]),
        };
        plants.insert(plant.name.clone(), entry);
    }

    let mut no_data_km2 = 0.0;
    for basin in Basin::ALL {
        let km2 = tally.area_km2(Counted::NoCycloneTracks(basin));
        if km2 > 0.0 {
            no_data_km2 += km2;
            summary.notices.all.push(basin.is_missing(km2));
        }
    }

    let found = CycloneSummary {
        built_in_tracks: cyclones.are_built_in(),
        first_year: *climate.years.start(),
        last_year: *climate.years.end(),
        return_period_years: climate.settings.return_period_years,
        pool_radius_km: climate.settings.pool_radius_km,
        highest_wind_m_s: highest(rasters, &WIND),
        highest_max_wind_m_s: highest(rasters, &MAX_WIND),
        no_data_km2,
        plants,
        ports: storms_at_ports(summary, plan, climate),
    };
    if !found.has_map() {
        let raster = Raster {
            is_in_report: true,
            ..Raster::of(RESOURCE_FOLDER, &WIND, false)
        };
        let empty_map = raster.map_path();
        summary
            .files
            .retain(|file| Some(file) != empty_map.as_ref());
    }
    summary.cyclones = Some(found);
}

fn storms_at_ports(
    summary: &Summary,
    plan: &Plan,
    climate: &CycloneClimate,
) -> IndexMap<String, StormAtPlace> {
    let mut places = IndexMap::new();
    for site in summary.plants.iter().flat_map(|plant| &plant.sites) {
        // Tracks that give the site no hazard would list only the wrong basin's storms.
        if site.record.figure(&WIND).is_some()
            && let Some(NearestHarbour::Named(name)) = &site.record.facts.nearest_port
        {
            places
                .entry(name)
                .or_insert_with(|| place_of_port(plan, name, site));
        }
    }

    let mut storms = IndexMap::new();
    for (name, place) in places {
        if let Some(storm) = place.and_then(|place| climate.strongest_at(place, 1).pop()) {
            storms.insert(name.clone(), storm);
        }
    }
    storms.sort_by(|_, a, _, b| b.peak_m_s.total_cmp(&a.peak_m_s));
    storms
}

/// Of the ports called `name`, the place of the one that is nearest to a site.
fn place_of_port(plan: &Plan, name: &str, site: &Site) -> Option<LonLat> {
    let from = earth::position(site.lon, site.lat);
    let remoteness = |to: &LonLat| earth::chord_squared(from, earth::position(to.lon, to.lat));
    let ports = plan.inputs.ports.iter().flatten();
    let places = ports.filter(|port| port.name == name).map(|port| LonLat {
        lon: port.lon,
        lat: port.lat,
    });
    places.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
}

fn highest(rasters: &[TiledRaster], layer: &Layer) -> Option<f64> {
    let (_, highest) = find_tiles(rasters, RESOURCE_FOLDER, layer.name)?.min_max();
    highest.is_finite().then_some(highest)
}

fn by_class(plant: &ConfiguredPlant, tally: &PlantTally) -> IndexMap<&'static str, f64> {
    let mut areas = IndexMap::new();
    if let Ramp::Classes(classes) = CYCLONE_CLASS.ramp
        && CYCLONE_CLASS.is_among(&plant.layers)
    {
        for (code, name) in classes {
            areas.insert(name.english(), tally.cyclone_class_km2[usize::from(*code)]);
        }
    }
    areas
}
