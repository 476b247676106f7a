//! Saturation properties of the working fluids, tabulated with CoolProp 8.1.

use std::sync::LazyLock;

use crate::numerics::lerp;
use crate::settings::choice;
use crate::table::Table;

/// The tables start at 0 °C and go by this many kelvin.
const STEP_K: f64 = 0.5;
const COLUMNS: [&str; 7] = [
    "p_sat_kpa",
    "v_liq_m3_per_kg",
    "u_liq_kj_per_kg",
    "h_liq_kj_per_kg",
    "h_vap_kj_per_kg",
    "s_liq_kj_per_kgk",
    "s_vap_kj_per_kgk",
];

static AMMONIA: LazyLock<Vec<[f64; 7]>> = LazyLock::new(|| {
    Table::built_in(
        include_str!("../../../tables/saturation_ammonia.csv"),
        COLUMNS,
    )
});
static R134A: LazyLock<Vec<[f64; 7]>> = LazyLock::new(|| {
    Table::built_in(
        include_str!("../../../tables/saturation_r134a.csv"),
        COLUMNS,
    )
});

choice! {
    pub(super) enum Fluid { Ammonia, R134a }
}

/// Energies are in kJ/kg, and entropies in kJ/(kg K).
#[derive(Debug, Clone, Copy)]
pub(super) struct Saturation {
    pub(super) pressure_kpa: f64,
    pub(super) liquid_volume_m3_kg: f64,
    pub(super) liquid_energy: f64,
    pub(super) liquid_enthalpy: f64,
    pub(super) vapour_enthalpy: f64,
    pub(super) liquid_entropy: f64,
    pub(super) vapour_entropy: f64,
}

impl Fluid {
    /// The flow that makes a plant of about 10 MW.
    pub(super) fn usual_flow_kg_s(self) -> f64 {
        match self {
            Self::Ammonia => 260.0,
            Self::R134a => 1680.0,
        }
    }

    /// `None` outside the table: nothing is extrapolated.
    #[inline]
    pub(super) fn saturation(self, temperature_c: f64) -> Option<Saturation> {
        let table: &[[f64; 7]] = if self == Self::Ammonia {
            &AMMONIA
        } else {
            &R134A
        };
        let at = Some(temperature_c / STEP_K)
            .filter(|at| (0.0..=(table.len() - 1) as f64).contains(at))?;
        let below = (at as usize).min(table.len() - 2);
        let value = |column: usize| {
            lerp(
                table[below][column],
                table[below + 1][column],
                at - below as f64,
            )
        };
        Some(Saturation {
            pressure_kpa: value(0),
            liquid_volume_m3_kg: value(1),
            liquid_energy: value(2),
            liquid_enthalpy: value(3),
            vapour_enthalpy: value(4),
            liquid_entropy: value(5),
            vapour_entropy: value(6),
        })
    }
}
