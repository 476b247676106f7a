//! What each input takes from NASA POWER, and how it is described to the readers.

use std::ops::RangeInclusive;

use crate::calendar::SECONDS_PER_HOUR;
use crate::error::Result;
use crate::fetch::route::{Estimate, Order};
use crate::fetch::zarr::{Array, Store};
use crate::grid::LonLat;
use crate::input::units::{Affine, Unit};

// Users of MERRA-2's store report chunks of eight years at 5 by 5 nodes, and CERES's is assumed
// to be alike. Only the estimate rests on these: a download takes its chunks from the store.
const CHUNK_YEARS: u32 = 8;
const CHUNK_SIDE_NODES: f64 = 5.0;
const CHUNK_BYTES: f64 = 70_128.0 * 25.0 * 4.0;
/// The metadata and the three axes take at least these.
const OPENING_REQUESTS: u64 = 4;

/// One of the two stores.
pub(super) struct Collection {
    pub(super) address_key: &'static str,
    pub(super) first_year: u32,
    south_west_node: LonLat,
    step_deg: LonLat,
    /// The share of a chunk that compression leaves.
    stored_share: f64,
}

pub(super) const MERRA_2: Collection = Collection {
    address_key: "power-weather",
    first_year: 1981,
    south_west_node: LonLat {
        lon: -180.0,
        lat: -90.0,
    },
    step_deg: LonLat {
        lon: 0.625,
        lat: 0.5,
    },
    // Blosc leaves this much of real wind speeds.
    stored_share: 0.85,
};

pub(super) const CERES: Collection = Collection {
    address_key: "power-sunshine",
    first_year: 2001,
    south_west_node: LonLat {
        lon: -179.5,
        lat: -89.5,
    },
    step_deg: LonLat { lon: 1.0, lat: 1.0 },
    // The nights take no room.
    stored_share: 0.5,
};

/// The variables that make one input.
pub(super) struct Product {
    pub(super) collection: Collection,
    quantities: &'static [Quantity],
}

pub(super) const WIND_PRODUCT: Product = Product {
    collection: MERRA_2,
    quantities: &[SPEED_50_M, SPEED_10_M],
};
pub(super) const WIND_AND_AIR_PRODUCT: Product = Product {
    collection: MERRA_2,
    quantities: &[SPEED_50_M, SPEED_10_M, TEMPERATURE, PRESSURE],
};
pub(super) const AIR_PRODUCT: Product = Product {
    collection: MERRA_2,
    quantities: &[TEMPERATURE],
};
pub(super) const SUNSHINE_PRODUCT: Product = Product {
    collection: CERES,
    quantities: &[GLOBAL, DIRECT_NORMAL],
};

/// A variable of POWER, with the names by which the readers know it.
pub(super) struct Quantity {
    stored_name: &'static str,
    pub(super) name: &'static str,
    pub(super) standard_name: &'static str,
    pub(super) long_name: &'static str,
    unit: Unit,
    /// A value outside this range is a mark for none, as POWER's -999 is.
    possible: RangeInclusive<f64>,
}

const SPEED_50_M: Quantity = Quantity {
    stored_name: "WS50M",
    name: "WS50M",
    standard_name: "wind_speed",
    long_name: "wind speed at 50 m",
    unit: Unit::MetrePerSecond,
    possible: 0.0..=150.0,
};
const SPEED_10_M: Quantity = Quantity {
    stored_name: "WS10M",
    name: "WS10M",
    long_name: "wind speed at 10 m",
    ..SPEED_50_M
};
const TEMPERATURE: Quantity = Quantity {
    stored_name: "T2M",
    name: "T2M",
    standard_name: "air_temperature",
    long_name: "air temperature at 2 m",
    unit: Unit::Celsius,
    possible: -100.0..=70.0,
};
const PRESSURE: Quantity = Quantity {
    stored_name: "PS",
    name: "PS",
    standard_name: "surface_air_pressure",
    long_name: "surface pressure",
    unit: Unit::Pascal,
    possible: 30_000.0..=115_000.0,
};
const GLOBAL: Quantity = Quantity {
    stored_name: "ALLSKY_SFC_SW_DWN",
    name: "ghi",
    standard_name: "surface_downwelling_shortwave_flux_in_air",
    long_name: "global horizontal irradiance",
    unit: Unit::WattPerSquareMetre,
    possible: -20.0..=1500.0,
};
const DIRECT_NORMAL: Quantity = Quantity {
    stored_name: "ALLSKY_SFC_SW_DNI",
    name: "dni",
    standard_name: "surface_direct_along_beam_shortwave_flux_in_air",
    long_name: "direct normal irradiance",
    ..GLOBAL
};

/// A quantity as a store holds it.
pub(super) struct Variable {
    pub(super) quantity: &'static Quantity,
    pub(super) array: Array,
    pub(super) axes: AxisOrder,
    /// The store's own, which the files keep.
    pub(super) units: String,
    conversion: Affine,
}

/// The place of each axis among those of an array.
#[derive(Clone, Copy)]
pub(super) struct AxisOrder {
    pub(super) time: usize,
    pub(super) lat: usize,
    pub(super) lon: usize,
}

impl Product {
    /// Finds its variables, which must share their axes.
    pub(super) fn variables_in(&self, store: &Store) -> Result<Vec<Variable>> {
        // Each store has a twin in local solar time, which would put the sun hours off.
        if let Some(clock) = store.metadata.attribute("time_standard")
            && !clock.contains("UTC")
        {
            return Err(store.fault(&format!(
                "its times are in {clock}. Give the store whose name ends in `_utc.zarr`"
            )));
        }

        let mut variables: Vec<Variable> = Vec::new();
        for quantity in self.quantities {
            let array = store.array(quantity.stored_name)?;
            if let Some(Variable { array: first, .. }) = variables.first()
                && (first.dimensions != array.dimensions || first.shape != array.shape)
            {
                let cause = format!("`{}` and `{}` have other axes", first.name, array.name);
                return Err(store.fault(&cause));
            }
            variables.push(Variable::new(quantity, array).map_err(|cause| store.fault(&cause))?);
        }
        Ok(variables)
    }

    pub(super) fn estimate(&self, order: &Order) -> Estimate {
        let Collection {
            first_year,
            south_west_node: origin,
            step_deg,
            ..
        } = self.collection;
        let area = order.area;
        let columns = chunks_over(area.west - origin.lon, area.east - origin.lon, step_deg.lon);
        let rows = chunks_over(
            area.south - origin.lat,
            area.north - origin.lat,
            step_deg.lat,
        );
        let chunk_of = |year: &u32| year.saturating_sub(first_year) / CHUNK_YEARS;
        let periods = match &order.years {
            Some(years) => chunk_of(years.end()) - chunk_of(years.start()) + 1,
            None => 1,
        };

        let chunks = columns * rows * f64::from(periods) * self.quantities.len() as f64;
        Estimate {
            bytes: chunks * CHUNK_BYTES * self.collection.stored_share,
            requests: chunks as u64 + OPENING_REQUESTS,
        }
    }
}

/// How many chunks hold the nodes around a span, which is in degrees from the first node.
fn chunks_over(from_deg: f64, to_deg: f64, step_deg: f64) -> f64 {
    let first = ((from_deg / step_deg).floor() / CHUNK_SIDE_NODES).floor();
    let last = ((to_deg / step_deg).ceil() / CHUNK_SIDE_NODES).floor();
    last - first + 1.0
}

impl Variable {
    fn new(quantity: &'static Quantity, array: Array) -> std::result::Result<Self, String> {
        let name = &array.name;
        let axes = AxisOrder::of(&array.dimensions).ok_or_else(|| {
            let found = array.dimensions.join(", ");
            format!("the axes of `{name}` are {found}, and not time, latitude and longitude")
        })?;

        let units = array.attribute("units").unwrap_or_default().to_owned();
        let conversion = hourly_conversion(quantity.unit, &units).ok_or_else(|| {
            let expected = quantity.unit.symbol();
            format!("the units of `{name}` are \"{units}\", which do not convert to {expected}")
        })?;
        Ok(Self {
            quantity,
            array,
            axes,
            units,
            conversion,
        })
    }

    /// A value of the store as the files keep it, or NaN if it stands for none.
    pub(super) fn kept(&self, value: f64) -> f32 {
        if self
            .quantity
            .possible
            .contains(&self.conversion.apply(value))
        {
            value as f32
        } else {
            f32::NAN
        }
    }
}

/// The conversion of an hour's value to `unit`. Sunshine may be given as the hour's sum.
fn hourly_conversion(unit: Unit, units: &str) -> Option<Affine> {
    if unit == Unit::WattPerSquareMetre
        && let Some(to_joules) = Unit::JoulePerSquareMetre.conversion_from(units)
    {
        return Some(to_joules.then(Affine::times(1.0 / SECONDS_PER_HOUR)));
    }
    unit.conversion_from(units)
}

impl AxisOrder {
    fn of(dimensions: &[String]) -> Option<Self> {
        let place = |start: &str| dimensions.iter().position(|name| name.starts_with(start));
        let order = Self {
            time: place("time")?,
            lat: place("lat")?,
            lon: place("lon")?,
        };
        (dimensions.len() == 3).then_some(order)
    }
}
