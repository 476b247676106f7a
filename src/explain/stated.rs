//! One plant under stated conditions, with no grids, as `seascreen plant` prints it.

use std::path::Path;

use serde::Serialize;
use serde_json::{Map, Value};
use toml::Table;

use super::cyclones::StatedCyclones;
use crate::cell::{Cell, CycloneHazard, Samples, Slot};
use crate::error::Result;
use crate::grid::LonLat;
use crate::input::{Conditions, Reading, Station, text};
use crate::plant::explain::PlantExplanation;
use crate::plant::{ConfiguredPlant, PlantConfig};
use crate::record::{Record, Source};
use crate::reduce::reduce_station;
use crate::resource::{Climate, Node, Reduction, ReductionRegistry, ResourceSettings};
use crate::settings;
use crate::text::Notice;

/// A plant that has been evaluated under stated conditions.
#[derive(Serialize)]
pub(crate) struct StatedPlant {
    #[serde(flatten)]
    pub(crate) explanation: PlantExplanation,
    #[serde(serialize_with = "super::in_english")]
    pub(crate) warnings: Vec<Notice>,
    /// Every setting as it was resolved. They are only ever listed.
    settings: Map<String, Value>,
}

impl StatedPlant {
    /// Evaluates the plant that `keys` describe: its `model`, its settings, `finance`, `resource`
    /// and the conditions.
    pub(crate) fn evaluate(mut keys: Table) -> Result<Self> {
        settings::refuse_non_finite(&keys)?;
        let states_weather = Conditions::has_weather(&keys);
        let resource = settings::take_table(&mut keys, "resource")?;
        let resource: ResourceSettings =
            settings::parse(resource, &[]).map_err(|error| error.under("resource"))?;

        let cyclone_keys = settings::take_table(&mut keys, "cyclones")?;
        let mut config = PlantConfig::new(keys, Some(states_weather))?;
        let mut other_keys = Conditions::keys();
        other_keys.extend(["resource", "cyclones"]);
        config.check_keys(&other_keys)?;
        let conditions = Conditions::take(&mut config.keys)?;
        let climate = StatedClimate::new(&conditions)?;
        let cyclones = StatedCyclones::new(cyclone_keys, &config, &conditions)?;

        // There is no pipeline, so the plant has its model's name and no shared finance, and the
        // files that it names are found from the working folder.
        let mut registry = ReductionRegistry::new(&climate, &resource);
        registry.cyclones = cyclones.as_ref().map(|it| it.settings.clone());
        let name = config.model.name;
        let read_file = |path: &str| text::named(path, Path::new(""));
        let plant = config.build(name, &Table::new(), &mut registry, &read_file)?;

        let place = LonLat {
            lon: conditions.site.lon.unwrap_or(0.0),
            lat: conditions.site.lat.unwrap_or(0.0),
        };
        let mut samples = StatedSamples {
            reduced: Vec::new(),
            hazard: cyclones.and_then(|it| it.hazard),
        };
        for reduction in &registry.reductions {
            samples
                .reduced
                .push(climate.at(reduction.as_ref(), place.lon, place.lat)?);
        }
        let cell = stated_cell(&conditions, place, &plant, &samples);

        let mut warnings = [climate.notices_for(&registry), registry.notices.clone()].concat();
        warnings.extend(plant.untested_rules(&cell));
        warnings.extend(plant.notice_of_rating(&cell));
        Ok(Self {
            explanation: plant.explain(&cell, Some(&climate), &[])?,
            warnings,
            settings: plant.settings,
        })
    }
}

/// A cell of the plant's own surface, with those of the conditions that apply to that surface.
fn stated_cell<'a>(
    conditions: &Conditions,
    place: LonLat,
    plant: &ConfiguredPlant,
    samples: &'a dyn Samples,
) -> Cell<'a> {
    let site = &conditions.site;
    let mut cell = Cell {
        lon: place.lon,
        lat: place.lat,
        surface: Some(plant.traits.surface),
        depth_m: None,
        elevation_m: 0.0,
        slope_pct: None,
        distance_to_shore_km: None,
        distance_to_port_km: None,
        distance_to_grid_km: None,
        samples,
    };

    if plant.is_on_land() {
        cell.elevation_m = site.elevation_m.unwrap_or(0.0);
        cell.slope_pct = site.slope_pct;
    } else {
        cell.depth_m = site.depth_m;
        cell.distance_to_shore_km = Some(site.distance_to_shore_km);
        cell.distance_to_port_km = site.distance_to_port_km;
        cell.distance_to_grid_km = site.distance_to_grid_km;
    }
    cell
}

struct StatedSamples {
    /// The results of each reduction, in the order of their slots. An input that is not stated has
    /// none.
    reduced: Vec<Option<Vec<f64>>>,
    hazard: Option<CycloneHazard>,
}

impl Samples for StatedSamples {
    fn get(&self, slot: Slot) -> Option<&[f64]> {
        self.reduced[slot.0].as_deref()
    }

    fn cyclones(&self) -> Option<&CycloneHazard> {
        self.hazard.as_ref()
    }
}

/// The climate that the conditions state: one station's series for each kind of input.
pub(crate) struct StatedClimate {
    stations: Vec<(Source, Reading)>,
    depth_m: Option<f64>,
}

impl StatedClimate {
    fn new(conditions: &Conditions) -> Result<Self> {
        Ok(Self {
            stations: conditions.stations()?,
            depth_m: conditions.site.depth_m,
        })
    }

    /// Reads conditions that are written as TOML.
    #[cfg(test)]
    pub(crate) fn of(conditions: &str) -> Self {
        let mut keys = conditions.parse().unwrap();
        Self::new(&Conditions::take(&mut keys).unwrap()).unwrap()
    }

    fn station(&self, wanted: Source) -> Option<&Station> {
        let (_, reading) = self.stations.iter().find(|(source, _)| *source == wanted)?;
        Some(&reading.station)
    }

    /// What was assumed in reading those series that a plant uses. One file may hold others.
    fn notices_for(&self, registry: &ReductionRegistry) -> Vec<Notice> {
        let mut notices = Vec::new();
        for (source, reading) in &self.stations {
            let mut reductions = registry.reductions.iter();
            if !reductions.any(|reduction| reduction.shape().source == *source) {
                continue;
            }
            for notice in &reading.notices {
                if !notices.contains(notice) {
                    notices.push(notice.clone());
                }
            }
        }
        notices
    }
}

impl Climate for StatedClimate {
    fn record(&self, source: Source) -> Option<&Record> {
        Some(&self.station(source)?.record)
    }

    fn remedy(&self, source: Source) -> String {
        match Conditions::remedy(source) {
            Some(keys) => format!("With --set, give {keys}"),
            None => "It can be given only in a pipeline".to_owned(),
        }
    }

    fn at(&self, reduction: &dyn Reduction, lon: f64, lat: f64) -> Result<Option<Vec<f64>>> {
        let Some(station) = self.station(reduction.shape().source) else {
            return Ok(None);
        };
        let node = Node {
            lon,
            lat,
            depth_m: self.depth_m,
        };
        reduce_station(station, reduction, node)
    }
}
