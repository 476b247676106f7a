//! The heat balance of one square metre of aperture, from the beam to the steam.

use super::collector::TroughField;
use crate::record::Quantity;
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL};

/// The heat at a node is also computed for air that is this much colder. A cell whose air comes
/// from another grid then interpolates between the two, for the loss is nearly linear in it.
pub(super) const COLDER_AIR_K: f64 = 15.0;

/// The kind of irradiance from which the direct normal irradiance (DNI) is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BeamSource {
    DirectNormal,
    DirectHorizontal,
    GlobalHorizontal,
}

impl BeamSource {
    pub(super) fn quantity(self) -> Quantity {
        match self {
            Self::DirectNormal => DIRECT_NORMAL,
            Self::DirectHorizontal => DIRECT_HORIZONTAL,
            Self::GlobalHorizontal => GLOBAL_HORIZONTAL,
        }
    }
}

/// The radiation and the air of one step of the record, or their means over a month.
#[derive(Clone, Copy)]
pub(super) struct SolarWeather {
    /// The mean of the irradiance that the [`BeamSource`] names.
    pub(super) irradiance_w_m2: f64,
    pub(super) air_c: f64,
}

/// A beam on the field, which lasts for some share of an interval.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    /// The DNI while the sun is up.
    pub(super) dni_w_m2: f64,
    /// The share of that DNI which is absorbed, as a mean over the whole interval.
    pub(super) absorbed_share: f64,
    /// The share of the interval in which the sun is up. Only then does the field lose heat.
    pub(super) daylight_share: f64,
}

/// What the field loses while it runs.
#[derive(Clone, Copy)]
pub(super) struct HeatLoss {
    w_m2: f64,
    in_colder_air_w_m2: f64,
}

impl HeatLoss {
    pub(super) fn new(field: &TroughField, air_c: f64) -> Self {
        Self {
            w_m2: field.loss_w_m2(air_c),
            in_colder_air_w_m2: field.loss_w_m2(air_c - COLDER_AIR_K),
        }
    }
}

/// The flows through one m² of aperture. They are powers in W/m², or their sums over some time.
#[derive(Clone, Copy)]
pub(super) struct HeatFlows {
    pub(super) dni: f64,
    /// The heat in the oil.
    pub(super) oil: f64,
    /// The steam heat for which there is a demand.
    pub(super) steam: f64,
    /// The heat in the oil if the air is colder by [`COLDER_AIR_K`].
    pub(super) oil_in_colder_air: f64,
    /// The steam heat if the air is colder by [`COLDER_AIR_K`].
    pub(super) steam_in_colder_air: f64,
}

impl HeatFlows {
    /// The number of places that they take among a reduction's sums or results.
    pub(super) const COUNT: usize = 5;
    pub(super) const ZERO: Self = Self::from_array([0.0; Self::COUNT]);

    /// The mean powers over the beam's interval. The oil never cools the kettle, so none is
    /// negative.
    pub(super) fn under(beam: Beam, field: &TroughField, loss: HeatLoss) -> Self {
        let dni = beam.dni_w_m2 * beam.daylight_share;
        if beam.dni_w_m2 < field.dni_start_w_m2 {
            return Self { dni, ..Self::ZERO };
        }

        let absorbed = beam.dni_w_m2 * beam.absorbed_share;
        let oil = (absorbed - beam.daylight_share * loss.w_m2).max(0.0);
        let oil_in_colder_air = (absorbed - beam.daylight_share * loss.in_colder_air_w_m2).max(0.0);
        Self {
            dni,
            oil,
            steam: field.steam_w_m2(oil),
            oil_in_colder_air,
            steam_in_colder_air: field.steam_w_m2(oil_in_colder_air),
        }
    }

    /// Reads the flows from the start of a reduction's sums or results.
    pub(super) fn read(values: &[f64]) -> Self {
        Self::from_array(std::array::from_fn(|index| values[index]))
    }

    /// The flows in the order in which they are stored.
    pub(super) fn to_array(self) -> [f64; Self::COUNT] {
        [
            self.dni,
            self.oil,
            self.steam,
            self.oil_in_colder_air,
            self.steam_in_colder_air,
        ]
    }

    const fn from_array(values: [f64; Self::COUNT]) -> Self {
        let [dni, oil, steam, oil_in_colder_air, steam_in_colder_air] = values;
        Self {
            dni,
            oil,
            steam,
            oil_in_colder_air,
            steam_in_colder_air,
        }
    }

    /// Applies the same conversion to every flow.
    pub(super) fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self::from_array(self.to_array().map(convert))
    }

    /// Adds `flows` that last for some `duration`.
    pub(super) fn accumulate(&mut self, duration: f64, flows: Self) {
        self.dni += duration * flows.dni;
        self.oil += duration * flows.oil;
        self.steam += duration * flows.steam;
        self.oil_in_colder_air += duration * flows.oil_in_colder_air;
        self.steam_in_colder_air += duration * flows.steam_in_colder_air;
    }
}
