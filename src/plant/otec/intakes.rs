//! The warm and cold intakes: the water that they draw in a cell, the rules that it must pass, and
//! the limit that cold water sets on the number of plants.

use smallvec::SmallVec;

use super::{INTAKE_DEPTH, MEAN_GRADIENT, MIN_GRADIENT, POWER_DENSITY, SPACING, WarmCold};
use crate::cell::{Cell, CellOutputs, Layer, Reason, Surface};
use crate::error::{Result, ensure};
use crate::plant::{Context, Limits, Product, Rating, Traits, messages};
use crate::resource::thermal::{Nihous, Seasons, Water};
use crate::settings::{List, check, choice, settings};
use crate::text::{Figure, TextBuf, text};

/// Each depth costs a reduction of the ocean's record and a plant in every cell, so their number
/// is limited.
const MAX_COLD_DEPTHS: usize = 30;

settings! {
    pub(in crate::plant) struct IntakeSettings {
        /// Depth of the warm intake; that of `[resource]` by default.
        warm_depth_m: Option<f64> = None => "check::depth",
        /// Depth of the cold intake; that of `[resource]` by default. `otec-closed` takes a list,
        /// and keeps the cheapest.
        cold_depth_m: Option<List<f64>> = None => "check::depth",
        /// A weaker mean gradient is rejected.
        min_delta_t_k: Option<f64> = None => "check::non_negative",
        /// A weaker gradient in the worst month is rejected.
        min_monthly_delta_t_k: Option<f64> = None => "check::non_negative",
    }
}

// A plant is run through the record's monthly means, or through every one of its steps.
choice! {
    pub(in crate::plant) enum TimeSteps { Monthly, Full }
}

/// A plant's warm intake, and each depth that its cold intake may have.
pub(in crate::plant) struct Intakes {
    warm_depth_m: f64,
    /// There is one for each depth of the cold intake, from the shallowest, and at least one.
    by_cold_depth: Vec<Seasons>,
    settings: IntakeSettings,
    nihous: Nihous,
    cold_withdrawal_m_per_year: f64,
}

/// The water that a plant draws in one cell, with its cold intake at one depth.
#[derive(Clone, Copy)]
pub(in crate::plant) struct IntakeWater<'a> {
    pub(in crate::plant) seasons: &'a Seasons,
    pub(in crate::plant) water: Water<'a>,
}

impl Intakes {
    /// Reads the intakes' settings, and asks for the temperatures at their depths.
    pub(in crate::plant) fn new(context: &mut Context, time_steps: TimeSteps) -> Result<Self> {
        let settings: IntakeSettings = context.take()?;
        let resource = context.registry.settings;

        let warm_depth_m = settings.warm_depth_m.unwrap_or(resource.warm_depth_m);
        let mut cold_depths_m = match &settings.cold_depth_m {
            Some(List(depths_m)) => depths_m.clone(),
            None => vec![resource.cold_depth_m],
        };
        cold_depths_m.sort_by(f64::total_cmp);
        ensure(
            cold_depths_m.len() <= MAX_COLD_DEPTHS,
            "cold_depth_m",
            &format!("give at most {MAX_COLD_DEPTHS} depths"),
        )?;
        context.resolve("warm_depth_m", warm_depth_m);
        context.resolve("cold_depth_m", &cold_depths_m);

        let every_step = time_steps == TimeSteps::Full;
        let mut by_cold_depth = Vec::new();
        for cold_depth_m in cold_depths_m {
            let seasons =
                Seasons::register(context.registry, warm_depth_m, cold_depth_m, every_step)?;
            by_cold_depth.push(seasons);
        }

        Ok(Self {
            warm_depth_m,
            by_cold_depth,
            settings,
            nihous: Nihous::new(resource),
            cold_withdrawal_m_per_year: resource.cold_withdrawal_m_per_year,
        })
    }

    /// Like [`Intakes::new`], but refuses a list of depths, for a model that cannot choose.
    pub(in crate::plant) fn with_one_cold_depth(
        context: &mut Context,
        time_steps: TimeSteps,
    ) -> Result<Self> {
        let intakes = Self::new(context, time_steps)?;
        ensure(
            !intakes.has_several_cold_depths(),
            "cold_depth_m",
            "give one depth; only `otec-closed` chooses among several",
        )?;
        Ok(intakes)
    }

    pub(in crate::plant) fn has_several_cold_depths(&self) -> bool {
        self.by_cold_depth.len() > 1
    }

    /// The depths of the two intakes. Of several cold depths, it gives the shallowest.
    pub(in crate::plant) fn depths_m(&self) -> WarmCold<f64> {
        WarmCold {
            warm: self.warm_depth_m,
            cold: self.by_cold_depth[0].cold_depth_m,
        }
    }

    /// The traits of a plant with these intakes, which is at sea and makes electricity.
    pub(in crate::plant) fn traits(&self, layers: &[&'static Layer], limits: Limits) -> Traits {
        Traits {
            limits,
            rating: Rating::Nominal,
            ..Traits::new(Surface::Sea, Product::Electricity, None, layers)
        }
    }

    /// What the totals of a plant with these intakes hang on.
    pub(in crate::plant) fn assumptions(&self) -> Vec<TextBuf> {
        let mut phrases = vec![
            text!(
                "cold water drawn at no more than {rate} m³ a year for each m² of sea",
                "agua fría extraída a no más de {rate} m³ al año por m² de mar",
                rate = Figure(self.cold_withdrawal_m_per_year),
            ),
            text!(
                "a cold intake at least {depth} m down",
                "una toma fría a no menos de {depth} m",
                depth = Figure(self.depths_m().cold),
            ),
        ];
        if let Some(gradient_k) = self.settings.min_delta_t_k {
            phrases.push(text!(
                "a mean gradient of at least {gradient} K",
                "un gradiente medio de al menos {gradient} K",
                gradient = Figure(gradient_k),
            ));
        }
        phrases
    }

    /// The water at each cold depth that passes the rules, from the shallowest.
    ///
    /// If no depth passes, it gives the one that comes nearest, so that the rules have figures to
    /// report: the deepest that is above the seabed, or else the shallowest of all.
    pub(in crate::plant) fn usable<'a>(
        &'a self,
        cell: &Cell<'a>,
    ) -> SmallVec<[IntakeWater<'a>; 2]> {
        let mut usable = SmallVec::new();
        let mut deepest = None;
        for seasons in &self.by_cold_depth {
            let is_above_seabed = cell
                .depth_m
                .is_none_or(|depth_m| depth_m >= seasons.cold_depth_m);
            if !is_above_seabed {
                continue;
            }
            let Some(intake) = IntakeWater::in_cell(seasons, cell) else {
                continue;
            };
            deepest = Some(intake);
            if self.has_enough_gradient(intake.water) {
                usable.push(intake);
            }
        }

        if usable.is_empty() {
            let nearest = deepest.or_else(|| IntakeWater::in_cell(&self.by_cold_depth[0], cell));
            usable.extend(nearest);
        }
        usable
    }

    /// The first of [`Intakes::usable`], which is the only one for a plant with one cold depth.
    pub(in crate::plant) fn shallowest_usable<'a>(
        &'a self,
        cell: &Cell<'a>,
    ) -> Option<IntakeWater<'a>> {
        self.usable(cell).first().copied()
    }

    fn has_enough_gradient(&self, water: Water) -> bool {
        let IntakeSettings {
            min_delta_t_k,
            min_monthly_delta_t_k,
            ..
        } = self.settings;
        min_delta_t_k.is_none_or(|limit_k| water.mean_gradient_k() >= limit_k)
            && min_monthly_delta_t_k.is_none_or(|limit_k| water.min_gradient_k() >= limit_k)
    }

    /// Tests the depth and the gradient, and returns the water that they were tested on.
    pub(in crate::plant) fn screen<'a>(
        &'a self,
        cell: &Cell<'a>,
        outputs: &mut CellOutputs,
    ) -> Option<Water<'a>> {
        if let Some(depth_m) = cell.depth_m {
            outputs.at_least(
                Reason::TooShallow,
                depth_m,
                self.depths_m().cold,
                messages::min_depth_for_cold_intake,
            );
        }

        // A map keeps only the first reason, so the rules below could not change it. Skipping
        // them only saves time.
        let is_for_map = outputs.trace.is_none();
        if is_for_map && outputs.reason.is_some_and(|reason| reason < Reason::NoData) {
            return None;
        }

        let IntakeWater { water, .. } = outputs.needs(
            self.shallowest_usable(cell),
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
            water.min_gradient_k(),
            self.settings.min_monthly_delta_t_k,
            messages::min_monthly_gradient,
        );
        Some(water)
    }

    /// Writes the figures of the water that a plant uses, and returns how many such plants a km²
    /// can bear. Together they may take no more cold water than is permitted, and make no more
    /// power than the density of Nihous (2007).
    pub(in crate::plant) fn plants_per_km2(
        &self,
        intake: IntakeWater,
        net_kw: f64,
        cold_flow_m3_s: f64,
        outputs: &mut CellOutputs,
    ) -> f64 {
        let density_kw_km2 = self.nihous.density_kw_km2(intake.water);
        let limit_by_power = density_kw_km2 / net_kw;
        let limit_by_water = self.nihous.cold_m3_s_per_km2 / cold_flow_m3_s;
        let spacing_km = limit_by_water.powf(-0.5);

        outputs.set(&MEAN_GRADIENT, intake.water.mean_gradient_k());
        outputs.set(&MIN_GRADIENT, intake.water.min_gradient_k());
        outputs.set(&INTAKE_DEPTH, intake.seasons.cold_depth_m);
        outputs.set(&POWER_DENSITY, density_kw_km2);
        outputs.set(&SPACING, spacing_km);
        limit_by_water.min(limit_by_power)
    }
}

impl<'a> IntakeWater<'a> {
    /// It is `None` where the cell lacks a temperature.
    fn in_cell(seasons: &'a Seasons, cell: &Cell<'a>) -> Option<Self> {
        let water = seasons.at(cell)?;
        Some(Self { seasons, water })
    }

    /// Averages `values`, one for each period, by calendar month. A month with no period is NaN.
    pub(in crate::plant) fn monthly_means(self, values: impl Iterator<Item = f64>) -> [f64; 12] {
        let mut sums = [0.0; 12];
        let mut weights = [0.0; 12];
        let periods = self.seasons.months.iter().zip(self.water.weights);
        for ((month, weight), value) in periods.zip(values) {
            if let Some(month) = *month {
                sums[month] += weight * value;
                weights[month] += weight;
            }
        }
        std::array::from_fn(|month| sums[month] / weights[month])
    }
}
