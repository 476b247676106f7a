//! What the OTEC models share: their intakes, their thermal rules, and the limit that cold water
//! sets.

use super::{Context, Limits, Product, Traits, messages};
use crate::cell::{Cell, CellOutputs, Layer, Reason, Surface, layers};
use crate::error::{Result, ensure};
use crate::numerics::{exp, ln};
use crate::resource::thermal::{Nihous, Seasons, Water};
use crate::settings::{List, check, settings};

/// Moorings reach no deeper.
pub(super) const MOORING_LIMIT_M: f64 = 3000.0;

layers!(pub(super) LAYERS {
    LEAST_POWER: "net_min", "kW", Gain,
        en: "Net power in the worst period",
        es: "Potencia neta del peor periodo";
    MEAN_GRADIENT: "delta_t_mean", "K", Heat,
        en: "Mean thermal gradient between the intakes",
        es: "Gradiente térmico medio entre las tomas";
    LEAST_GRADIENT: "delta_t_min", "K", Heat,
        en: "Least thermal gradient between the intakes",
        es: "Gradiente térmico mínimo entre las tomas";
    INTAKE_DEPTH: "intake_depth", "m", Depth,
        en: "Depth of the cold intake",
        es: "Profundidad de la toma fría";
    POWER_DENSITY: "power_density", "kW/km²", Gain,
        en: "Sustainable power density (Nihous)",
        es: "Densidad de potencia sostenible (Nihous)";
    SPACING: "spacing", "km", Cost,
        en: "Spacing that the cold water allows",
        es: "Separación que permite el agua fría";
    WARM_FLOW: "warm_flow", "kg/s", Gain,
        en: "Warm seawater flow",
        es: "Flujo de agua cálida";
    COLD_FLOW: "cold_flow", "kg/s", Gain,
        en: "Cold seawater flow",
        es: "Flujo de agua fría";
    WARM_PUMP: "warm_pump", "kW", Cost,
        en: "Power of the warm-water pumps",
        es: "Potencia de las bombas de agua cálida";
    COLD_PUMP: "cold_pump", "kW", Cost,
        en: "Power of the cold-water pumps",
        es: "Potencia de las bombas de agua fría";
});
layers!(pub(super) OF_FIXED_DESIGNS {
    GROSS_POWER: "gross_mean", "kW", Gain,
        en: "Mean gross power",
        es: "Potencia bruta media";
});
layers!(pub(super) OF_CLOSED_CYCLES {
    EVAPORATOR: "evaporator", "m²", Cost,
        en: "Evaporator area",
        es: "Área del evaporador";
    CONDENSER: "condenser", "m²", Cost,
        en: "Condenser area",
        es: "Área del condensador";
});

settings! {
    pub(super) struct IntakeSettings {
        /// Depth of the warm intake; that of `[resource]` by default.
        warm_depth_m: Option<f64> = None => "check::depth",
        /// Depth of the cold intake; that of `[resource]` by default. `otec-closed` takes a list, and keeps the cheapest.
        cold_depth_m: Option<List<f64>> = None => "check::depth",
        /// A weaker mean gradient is rejected.
        min_delta_t_k: Option<f64> = None => "check::non_negative",
        /// A weaker gradient in the worst month is rejected.
        min_monthly_delta_t_k: Option<f64> = None => "check::non_negative",
    }
}

pub(super) struct Intakes {
    pub(super) warm_depth_m: f64,
    /// One for each candidate depth of the cold intake, from the shallowest.
    pub(super) candidates: Vec<Seasons>,
    settings: IntakeSettings,
    nihous: Nihous,
}

impl Intakes {
    pub(super) fn new(context: &mut Context, every_step: bool) -> Result<Self> {
        let (settings, resource): (IntakeSettings, _) =
            (context.take()?, context.registry.settings);
        let warm_depth_m = settings.warm_depth_m.unwrap_or(resource.warm_depth_m);
        let mut depths = settings
            .cold_depth_m
            .clone()
            .map_or(vec![resource.cold_depth_m], |depths| depths.0);
        depths.sort_by(f64::total_cmp);
        ensure(depths.len() <= 30, "cold_depth_m", "give at most 30 depths")?;
        context.resolve("warm_depth_m", warm_depth_m);
        context.resolve("cold_depth_m", &depths);
        let candidates = depths
            .iter()
            .map(|&depth| Seasons::demand(context.registry, warm_depth_m, depth, every_step))
            .collect::<Result<_>>()?;
        Ok(Self {
            warm_depth_m,
            candidates,
            settings,
            nihous: Nihous::new(resource),
        })
    }

    /// For a model that does not choose among depths.
    pub(super) fn single(self) -> Result<Self> {
        ensure(
            self.candidates.len() == 1,
            "cold_depth_m",
            "give one depth; only `otec-closed` chooses among several",
        )?;
        Ok(self)
    }

    pub(super) fn traits(&self, layers: &[&'static Layer], limits: Limits) -> Traits {
        Traits {
            limits,
            ..Traits::new(Surface::Sea, Product::Electricity, layers)
        }
    }

    fn is_strong_enough(&self, water: Water) -> bool {
        self.settings
            .min_delta_t_k
            .is_none_or(|least| water.mean_gradient_k() >= least)
            && self
                .settings
                .min_monthly_delta_t_k
                .is_none_or(|least| water.least_gradient_k() >= least)
    }

    /// The candidates that reach no deeper than the sea and have temperatures.
    fn possible<'a>(&'a self, cell: &Cell<'a>) -> impl Iterator<Item = (&'a Seasons, Water<'a>)> {
        let within = self.candidates.iter().filter(|seasons| {
            cell.depth_m
                .is_none_or(|depth| depth >= seasons.cold_depth_m)
        });
        within.filter_map(|seasons| Some((seasons, seasons.at(cell)?)))
    }

    /// The candidates that pass the rules or, if none does, the one that comes nearest.
    pub(super) fn usable<'a>(
        &'a self,
        cell: &Cell<'a>,
    ) -> smallvec::SmallVec<[(&'a Seasons, Water<'a>); 2]> {
        let mut usable: smallvec::SmallVec<_> = self
            .possible(cell)
            .filter(|(_, water)| self.is_strong_enough(*water))
            .collect();
        if usable.is_empty() {
            let shallowest = &self.candidates[0];
            usable.extend(
                self.possible(cell)
                    .last()
                    .or_else(|| Some((shallowest, shallowest.at(cell)?))),
            );
        }
        usable
    }

    /// Tests the depth and the gradient, and returns the water that they were tested on.
    pub(super) fn screen<'a>(
        &'a self,
        cell: &Cell<'a>,
        outputs: &mut CellOutputs,
    ) -> Option<Water<'a>> {
        if let Some(depth) = cell.depth_m {
            outputs.at_least(
                Reason::TooShallow,
                depth,
                self.candidates[0].cold_depth_m,
                messages::min_depth_for_cold_intake,
            );
        }
        // An earlier reason stands, and a map needs no more.
        if outputs.trace.is_none() && outputs.reason.is_some_and(|reason| reason < Reason::NoData) {
            return None;
        }
        let (_, water) = outputs.needs(
            self.usable(cell).first().copied(),
            messages::intake_temperatures_known,
        )?;
        outputs.at_least(
            Reason::WeakResource,
            water.mean_gradient_k(),
            self.settings.min_delta_t_k,
            messages::min_mean_gradient,
        );
        outputs.at_least(
            Reason::WeakResource,
            water.least_gradient_k(),
            self.settings.min_monthly_delta_t_k,
            messages::min_monthly_gradient,
        );
        Some(water)
    }

    /// Writes the figures of the water that a plant uses, and returns how many such plants a km²
    /// can bear: no more than the cold water allows, and no more power than Nihous's density.
    pub(super) fn plants_per_km2(
        &self,
        (seasons, water): (&Seasons, Water),
        net_kw: f64,
        cold_m3_s: f64,
        outputs: &mut CellOutputs,
    ) -> f64 {
        let (density, by_water) = (
            self.nihous.density_kw_km2(water),
            self.nihous.cold_m3_s_per_km2 / cold_m3_s,
        );
        outputs.set(&MEAN_GRADIENT, water.mean_gradient_k());
        outputs.set(&LEAST_GRADIENT, water.least_gradient_k());
        outputs.set(&INTAKE_DEPTH, seasons.cold_depth_m);
        outputs.set(&POWER_DENSITY, density);
        outputs.set(&SPACING, by_water.powf(-0.5));
        by_water.min(density / net_kw)
    }
}

/// The mean of `values`, one for each period of `seasons`, in each calendar month.
pub(super) fn by_month(
    seasons: &Seasons,
    water: Water,
    values: impl Iterator<Item = f64>,
) -> [f64; 12] {
    let mut sums = [(0.0, 0.0); 12];
    for ((month, weight), value) in seasons.months.iter().zip(water.weights).zip(values) {
        if let Some(sum) = month.map(|month| &mut sums[month]) {
            *sum = (sum.0 + weight * value, sum.1 + weight);
        }
    }
    sums.map(|(sum, weight)| sum / weight)
}

/// The friction factor of Swamee and Jain.
pub(super) fn swamee_jain(relative_roughness: f64, reynolds: f64) -> f64 {
    swamee_jain_from(relative_roughness, swamee_jain_term(ln(reynolds)))
}

/// Its term for the Reynolds number, from that number's logarithm.
#[inline(always)]
pub(super) fn swamee_jain_term(ln_reynolds: f64) -> f64 {
    5.74 * exp(-0.9 * ln_reynolds)
}

#[inline(always)]
pub(super) fn swamee_jain_from(relative_roughness: f64, term: f64) -> f64 {
    let log10 = std::f64::consts::LOG10_E * ln(relative_roughness / 3.7 + term);
    0.25 / (log10 * log10)
}

/// The log-mean of two temperature differences.
pub(super) fn log_mean(a: f64, b: f64) -> f64 {
    if (a - b).abs() < 1e-9 {
        a
    } else {
        (a - b) / (a / b).ln()
    }
}
