//! A turbine, as its output depends on the wind and the air.

use std::sync::Arc;

use crate::numerics::{exp, ln};
use crate::plant::wind::contract::Market;
use crate::plant::wind::curve::PowerCurve;
use crate::plant::wind::turbine::Regulation;
use crate::resource::wind::air::STANDARD_DENSITY;

#[derive(Debug, Clone)]
pub(crate) struct PowerModel {
    pub(crate) curve: PowerCurve,
    pub(crate) rated_kw: f64,
    pub(crate) regulation: Regulation,
    /// It is present only where income depends on when the power comes.
    pub(crate) market: Option<Arc<Market>>,
}

/// A factor on the speed that enters the power curve, and one on the power that leaves it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Correction {
    pub(crate) speed: f64,
    pub(crate) power: f64,
}

impl Correction {
    pub(crate) const NONE: Self = Self {
        speed: 1.0,
        power: 1.0,
    };
}

/// Means over time of a turbine's output.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TurbineYield {
    /// The mean of the power over the rating.
    pub(crate) capacity_factor: f64,
    /// The mean of that ratio's square, on which the loss in a network's copper depends.
    pub(crate) mean_square: f64,
    /// What the whole farm gains, where that depends on when the power comes.
    pub(crate) income_usd_per_hour: f64,
}

impl TurbineYield {
    /// It is summed and stored as this many numbers.
    pub(super) const VALUES: usize = 3;

    pub(super) fn from_array(values: [f64; Self::VALUES]) -> Self {
        let [capacity_factor, mean_square, income_usd_per_hour] = values;
        Self {
            capacity_factor,
            mean_square,
            income_usd_per_hour,
        }
    }

    pub(super) fn to_array(self) -> [f64; Self::VALUES] {
        [
            self.capacity_factor,
            self.mean_square,
            self.income_usd_per_hour,
        ]
    }

    /// The yield with every power multiplied by `factor`. The income is taken to follow suit.
    pub(crate) fn times_power(self, factor: f64) -> Self {
        Self {
            capacity_factor: self.capacity_factor * factor,
            mean_square: self.mean_square * factor * factor,
            income_usd_per_hour: self.income_usd_per_hour * factor,
        }
    }
}

impl PowerModel {
    /// The correction for air of this density. That for pitch regulation is IEC 61400-12-1's.
    ///
    /// ```text
    /// pitch   P = curve(v (ρ / 1.225)^(1/3))          stall   P = curve(v) ρ / 1.225
    /// ```
    #[inline(always)]
    pub(crate) fn air_correction(&self, density: f64) -> Correction {
        let density_ratio = density / STANDARD_DENSITY;
        match self.regulation {
            Regulation::Pitch => Correction {
                // This cube root vectorises, which `cbrt` does not.
                speed: exp(ln(density_ratio) / 3.0),
                power: 1.0,
            },
            Regulation::Stall => Correction {
                speed: 1.0,
                power: density_ratio,
            },
        }
    }

    /// Whether the income depends on a load or prices that change from hour to hour.
    pub(crate) fn has_hourly_market(&self) -> bool {
        self.market.as_deref().is_some_and(Market::is_hourly)
    }

    /// The yield in a steady wind of standard density.
    pub(super) fn steady_yield(&self, speed_m_s: f64) -> TurbineYield {
        let capacity_factor = self.curve.power_kw(speed_m_s) / self.rated_kw;
        TurbineYield {
            capacity_factor,
            mean_square: capacity_factor * capacity_factor,
            income_usd_per_hour: match &self.market {
                Some(market) => market.mean_gain_usd_per_hour(capacity_factor),
                None => 0.0,
            },
        }
    }
}
