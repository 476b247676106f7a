//! Saturation properties of the working fluids, tabulated with CoolProp 8.1 from 0 to 40 °C.

use std::sync::LazyLock;

use crate::numerics::lerp;
use crate::settings::choice;
use crate::table::Table;

/// The tables start at 0 °C, and their rows are this far apart.
const STEP_K: f64 = 0.5;

static AMMONIA: LazyLock<Vec<Saturation>> =
    LazyLock::new(|| read_table(include_str!("../../../tables/saturation_ammonia.csv")));
static R134A: LazyLock<Vec<Saturation>> =
    LazyLock::new(|| read_table(include_str!("../../../tables/saturation_r134a.csv")));

choice! {
    pub(super) enum Fluid { Ammonia, R134a }
}

/// A fluid's saturated liquid and vapour at one temperature. Energies and enthalpies are in kJ/kg,
/// and entropies in kJ/(kg K).
#[derive(Debug, Clone, Copy)]
pub(super) struct Saturation {
    pub(super) pressure_kpa: f64,
    pub(super) liquid_volume_m3_kg: f64,
    pub(super) liquid_internal_energy: f64,
    pub(super) liquid_enthalpy: f64,
    pub(super) vapour_enthalpy: f64,
    pub(super) liquid_entropy: f64,
    pub(super) vapour_entropy: f64,
}

impl Fluid {
    /// The flow that makes a plant of about 10 MW (Monroy Márquez 2017).
    pub(super) fn default_flow_kg_s(self) -> f64 {
        match self {
            Self::Ammonia => 260.0,
            Self::R134a => 1680.0,
        }
    }

    /// Interpolates the fluid's table linearly. Nothing is extrapolated: outside it, this is
    /// `None`.
    #[inline]
    pub(super) fn saturation(self, temperature_c: f64) -> Option<Saturation> {
        let table: &[Saturation] = match self {
            Self::Ammonia => &AMMONIA,
            Self::R134a => &R134A,
        };
        let last_row = table.len() - 1;
        let position = temperature_c / STEP_K;
        if !(0.0..=last_row as f64).contains(&position) {
            return None;
        }

        let row = (position as usize).min(last_row - 1);
        Some(table[row].lerp(&table[row + 1], position - row as f64))
    }
}

impl Saturation {
    /// The state that is `share` of the way from this one to the `next`.
    #[inline]
    fn lerp(&self, next: &Self, share: f64) -> Self {
        Self {
            pressure_kpa: lerp(self.pressure_kpa, next.pressure_kpa, share),
            liquid_volume_m3_kg: lerp(self.liquid_volume_m3_kg, next.liquid_volume_m3_kg, share),
            liquid_internal_energy: lerp(
                self.liquid_internal_energy,
                next.liquid_internal_energy,
                share,
            ),
            liquid_enthalpy: lerp(self.liquid_enthalpy, next.liquid_enthalpy, share),
            vapour_enthalpy: lerp(self.vapour_enthalpy, next.vapour_enthalpy, share),
            liquid_entropy: lerp(self.liquid_entropy, next.liquid_entropy, share),
            vapour_entropy: lerp(self.vapour_entropy, next.vapour_entropy, share),
        }
    }
}

fn read_table(csv: &str) -> Vec<Saturation> {
    let columns = [
        "p_sat_kpa",
        "v_liq_m3_per_kg",
        "u_liq_kj_per_kg",
        "h_liq_kj_per_kg",
        "h_vap_kj_per_kg",
        "s_liq_kj_per_kgk",
        "s_vap_kj_per_kgk",
    ];
    let mut table = Vec::new();
    for [p_sat, v_liq, u_liq, h_liq, h_vap, s_liq, s_vap] in Table::built_in(csv, columns) {
        table.push(Saturation {
            pressure_kpa: p_sat,
            liquid_volume_m3_kg: v_liq,
            liquid_internal_energy: u_liq,
            liquid_enthalpy: h_liq,
            vapour_enthalpy: h_vap,
            liquid_entropy: s_liq,
            vapour_entropy: s_vap,
        });
    }
    table
}
