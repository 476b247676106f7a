//! Cyclones at the one place of `seascreen plant`, from the built-in tracks.

use toml::Table;

use crate::cell::CycloneHazard;
use crate::error::{Error, Result};
use crate::grid::{Bounds, LonLat};
use crate::input::{Conditions, tracks};
use crate::plant::PlantConfig;
use crate::resource::cyclone::{CycloneClimate, CycloneSettings, NodeBox};
use crate::settings;

pub(super) struct StatedCyclones {
    pub(super) settings: CycloneSettings,
    pub(super) hazard: Option<CycloneHazard>,
}

impl StatedCyclones {
    /// It is `None` unless the plant needs cyclones, or `table` holds some `cyclones.*` key.
    pub(super) fn new(
        table: Table,
        config: &PlantConfig,
        conditions: &Conditions,
    ) -> Result<Option<Self>> {
        if table.is_empty() && !config.needs_cyclones() {
            return Ok(None);
        }
        let settings = settings::parse(table, &[]).map_err(|error| error.under("cyclones"))?;
        let (Some(lon), Some(lat)) = (conditions.site.lon, conditions.site.lat) else {
            return Err(Error::input(
                "the settings on cyclones need a place. With --set, give `lon` and `lat`",
            ));
        };

        let climate = CycloneClimate::new(tracks::built_in().to_vec(), &settings)?;
        let field = climate.field(NodeBox::around(Bounds::point(lon, lat)), None);
        Ok(Some(Self {
            settings: climate.settings,
            hazard: field.at(LonLat { lon, lat }),
        }))
    }
}
