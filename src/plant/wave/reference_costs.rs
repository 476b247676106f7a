//! What farms of the three reference models cost, by their size.
//!
//! The fits are those of the marine energy cost model in NREL's System Advisor Model (SAM). They
//! leave out the cables, and so give 13 % less than SAM's own array of 100 RM3. Only their ratios
//! are used: every farm is priced against that array.

use crate::conversions::KW_PER_MW;

/// The fits were made for farms of up to this many converters.
pub(super) const MAX_FITTED_UNITS: f64 = 100.0;

/// The rating, the capital cost and the yearly running cost of SAM's array of 100 RM3.
const ARRAY_KW: f64 = 28_600.0;
const ARRAY_CAPEX_USD: f64 = 450_413_000.0;
const ARRAY_OPEX_USD_PER_YEAR: f64 = 5_431_320.0;

/// A cost of `fixed_usd + usd_at_one_mw × MW^exponent`.
#[derive(Clone, Copy)]
struct CostFit {
    fixed_usd: f64,
    usd_at_one_mw: f64,
    exponent: f64,
}

impl CostFit {
    const fn line(fixed_usd: f64, usd_per_mw: f64) -> Self {
        Self {
            fixed_usd,
            usd_at_one_mw: usd_per_mw,
            exponent: 1.0,
        }
    }

    const fn power(usd_at_one_mw: f64, exponent: f64) -> Self {
        Self {
            fixed_usd: 0.0,
            usd_at_one_mw,
            exponent,
        }
    }

    fn usd(&self, farm_kw: f64) -> f64 {
        self.fixed_usd + self.usd_at_one_mw * (farm_kw / KW_PER_MW).powf(self.exponent)
    }
}

const DEVELOPMENT: CostFit = CostFit::power(3_197_592.0, 0.49);
const ENGINEERING: CostFit = CostFit::power(850_744.0, 0.565);
const INSTALLATION: CostFit = CostFit::power(2_805_302.0, 0.66);
/// The substations on land and at sea, and the other electrical works.
const ELECTRICAL: CostFit = CostFit::line(665_841.0, 222_966.0);
/// A year's operations and maintenance, which are the same for every converter.
const RUNNING: CostFit = CostFit::line(1_197_001.0, 148_053.0);

/// The parts of a farm's capital cost that depend on its converter.
pub(super) struct ReferenceCosts {
    structure: CostFit,
    power_take_off: CostFit,
    mooring: CostFit,
}

impl ReferenceCosts {
    pub(super) const RM3: Self = Self {
        structure: CostFit::line(2_629_191.0, 6_854_912.0),
        power_take_off: CostFit::power(2_081_129.0, 0.91),
        mooring: CostFit::line(29_672.0, 1_836_365.0),
    };
    pub(super) const RM5: Self = Self {
        structure: CostFit::line(3_315_338.0, 6_848_402.0),
        power_take_off: CostFit::power(1_600_927.0, 0.91),
        mooring: CostFit::line(1_048_932.0, 2_158_462.0),
    };
    pub(super) const RM6: Self = Self {
        structure: CostFit::line(6_681_164.0, 13_320_092.0),
        power_take_off: CostFit::power(3_796_551.0, 0.78),
        mooring: CostFit::line(478_400.0, 2_030_816.0),
    };

    pub(super) fn capex_usd_per_kw(&self, farm_kw: f64) -> f64 {
        let ratio = self.fitted_capex_usd(farm_kw) / Self::RM3.fitted_capex_usd(ARRAY_KW);
        ratio * ARRAY_CAPEX_USD / farm_kw
    }

    pub(super) fn opex_usd_per_kw_year(farm_kw: f64) -> f64 {
        let ratio = RUNNING.usd(farm_kw) / RUNNING.usd(ARRAY_KW);
        ratio * ARRAY_OPEX_USD_PER_YEAR / farm_kw
    }

    /// Commissioning, contingency and the like are fixed shares of this, and cancel in a ratio.
    fn fitted_capex_usd(&self, farm_kw: f64) -> f64 {
        let parts = [
            self.structure,
            self.power_take_off,
            self.mooring,
            DEVELOPMENT,
            ENGINEERING,
            INSTALLATION,
            ELECTRICAL,
        ];
        parts.iter().map(|part| part.usd(farm_kw)).sum()
    }
}
