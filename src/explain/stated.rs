//! One plant under stated conditions, with no grids.

use std::path::Path;

use serde_json::{Map, Value};
use toml::Table;

use crate::cell::{Cell, Samples, Slot};
use crate::error::Result;
use crate::input::{Conditions, Station, text};
use crate::plant::PlantConfig;
use crate::record::{Record, Source};
use crate::reduce::reduce_station;
use crate::resource::{Climate, Node, Reduction, ReductionRegistry, ResourceSettings};
use crate::settings::{self};
use crate::text::Notice;

/// The series that conditions state.
pub(crate) struct StatedClimate {
    stations: Vec<(Source, Station)>,
    depth_m: Option<f64>,
}

impl StatedClimate {
    fn new(conditions: &Conditions) -> Result<Self> {
        Ok(Self {
            stations: conditions.stations()?,
            depth_m: conditions.site.depth_m,
        })
    }

    fn station(&self, source: Source) -> Option<&Station> {
        let (_, station) = self.stations.iter().find(|(held, _)| *held == source)?;
        Some(station)
    }

    #[cfg(test)]
    pub(crate) fn of(conditions: &str) -> Self {
        Self::new(&Conditions::take(&mut conditions.parse().unwrap()).unwrap()).unwrap()
    }
}

impl Climate for StatedClimate {
    fn record(&self, source: Source) -> Option<&Record> {
        self.station(source).map(|station| &station.record)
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
        reduce_station(
            station,
            reduction,
            Node {
                lon,
                lat,
                depth_m: self.depth_m,
            },
        )
    }
}

impl Samples for Vec<Option<Vec<f64>>> {
    fn get(&self, slot: Slot) -> Option<&[f64]> {
        self[slot.0].as_deref()
    }
}

/// Evaluates the plant that `keys` describe: its `model`, its settings, `finance`, `resource` and
/// the conditions.
pub(crate) fn evaluate(mut keys: Table) -> Result<Map<String, Value>> {
    settings::refuse_non_finite(&keys)?;
    let states_weather = Conditions::has_weather(&keys);
    let resource = settings::take_table(&mut keys, "resource")?;
    let resource: ResourceSettings =
        settings::parse(resource, &[]).map_err(|error| error.under("resource"))?;
    let mut config = PlantConfig::new(keys, Some(states_weather))?;
    config.check_keys(&[Conditions::keys(), vec!["resource"]].concat())?;
    let conditions = Conditions::take(&mut config.keys)?;

    let climate = StatedClimate::new(&conditions)?;
    let conditions = conditions.site;
    let mut registry = ReductionRegistry::new(&climate, &resource);
    let name = config.model.name;
    let plant = config.build(name, &Table::new(), &mut registry, &|path| {
        text::named(path, Path::new(""))
    })?;

    let (lon, lat) = (conditions.lon.unwrap_or(0.0), conditions.lat.unwrap_or(0.0));
    let samples = registry
        .reductions
        .iter()
        .map(|reduction| climate.at(reduction.as_ref(), lon, lat));
    let at_sea = !plant.is_on_land();
    let cell = Cell {
        lon,
        lat,
        surface: Some(plant.traits.surface),
        depth_m: conditions.depth_m.filter(|_| at_sea),
        elevation_m: conditions.elevation_m.filter(|_| !at_sea).unwrap_or(0.0),
        slope_pct: conditions.slope_pct.filter(|_| !at_sea),
        distance_to_shore_km: at_sea.then_some(conditions.distance_to_shore_km),
        distance_to_port_km: conditions.distance_to_port_km.filter(|_| at_sea),
        distance_to_grid_km: conditions.distance_to_grid_km.filter(|_| at_sea),
        samples: &samples.collect::<Result<Vec<_>>>()?,
    };
    let mut object = plant.explain(&cell, Some(&climate), &[])?;
    object.insert(
        "warnings".to_owned(),
        registry.notices.iter().map(Notice::english).collect(),
    );
    object.insert("settings".to_owned(), plant.settings.into());
    Ok(object)
}
