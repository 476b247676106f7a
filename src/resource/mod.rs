//! Time reduction: from a series at each node of an input to a few numbers there.

pub(crate) mod atmosphere;
mod maps;
mod means;
mod registry;
pub(crate) mod solar;

pub(crate) mod sweep;
pub(crate) mod thermal;
pub(crate) mod wave;
pub(crate) mod wind;

use std::fmt;

pub(crate) use maps::{
    DISTANCE_TO_GRID, DISTANCE_TO_PORT, InputLayers, ResourceMaps, TERRAIN_LAYERS,
};
pub(crate) use means::Means;
pub(crate) use registry::{Climate, ReductionRegistry};
use sweep::{Lanes, Sweep};
use wave::FluxMethod;
use wind::Estimator;

use crate::record::{Quantity, Source, Step};
use crate::settings::{check, settings};

settings! {
    /// The keys of `[resource]`.
    pub(crate) struct ResourceSettings {
        /// More layers than the usual ones.
        layers: Vec<String> = Vec::new(),
        /// Smaller land is no shore to land a cable on.
        min_landing_area_km2: f64 = 1.0 => "check::non_negative",
        /// A smaller basin below sea level, cut off from the sea, is land.
        min_enclosed_sea_km2: f64 = 50_000.0 => "check::non_negative",
        /// Depth of the warm-water intake.
        warm_depth_m: f64 = 20.0 => "check::depth",
        /// Depth of the cold-water intake.
        cold_depth_m: f64 = 1000.0 => "check::depth",
        /// Cold water that may be drawn, per unit of sea area. OTEC totals are proportional to it.
        cold_withdrawal_m_per_year: f64 = 4.0 => "check::positive",
        /// Warm flow over cold flow, in the power density of Nihous.
        nihous_flow_ratio: f64 = 2.0 => "check::positive",
        /// How wave power allows for depth: spectral, bulk or deep.
        flux_method: FluxMethod = FluxMethod::Spectral,
        /// Peak enhancement of the JONSWAP spectrum that is assumed.
        jonswap_gamma: f64 = 3.3 => "check::one_to_hundred",
        /// Energy period over peak period; from the spectrum by default.
        te_over_tp: Option<f64> = None => "check::ratio",
        /// Energy period over mean period; from the spectrum by default.
        te_over_tm01: Option<f64> = None => "check::ratio",
        /// Energy period over zero-crossing period; from the spectrum by default.
        te_over_tm02: Option<f64> = None => "check::ratio",
        /// For wave power.
        seawater_density_kg_m3: f64 = 1025.0 => "check::positive",
        /// For wave power.
        gravity_m_s2: f64 = 9.806_65 => "check::positive",
        /// Boats can work below this wave height.
        access_hs_m: f64 = 1.5 => "check::positive",
        /// Height of the wind layers.
        wind_height_m: f64 = 100.0 => "check::height",
        /// Power-law exponent in place of the one that the data give; with one level, 0.11 at sea and 0.143 on land.
        shear_exponent: Option<f64> = None => "check::share",
        /// Roughness length, to use the log law.
        roughness_m: Option<f64> = None => "check::roughness",
        /// How a series is fitted: moment, empirical, energy_pattern or mle.
        weibull_method: Estimator = Estimator::Moment,
        /// Weibull shape assumed for mean speeds.
        weibull_k: f64 = 2.0 => "check::weibull_shape",
        /// Local time less UTC, for tables by the hour; from the longitude by default.
        utc_offset_hours: Option<f64> = None => "check::utc_offset",
    }
}

/// Where a series was taken.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub(crate) lon: f64,
    pub(crate) lat: f64,
    /// The mean depth of the water around it, if a reduction asked for it and it is known.
    pub(crate) depth_m: Option<f64>,
}

/// Some steps of one node's series.
#[derive(Clone, Copy)]
pub(crate) struct SeriesChunk<'a> {
    pub(crate) node: Node,
    /// How many times the record has been gone through before.
    pub(crate) pass: usize,
    pub(crate) steps: &'a [Step],
    /// For each of the reduction's quantities, a value for each step; NaN where there is none.
    pub(crate) series: &'a [&'a [f64]],
}

/// What a reduction reads and what it gives.
#[derive(Debug, Clone)]
pub(crate) struct ReductionShape {
    pub(crate) source: Source,
    pub(crate) quantities: Vec<Quantity>,
    /// Running sums for each node. They start at 0.
    pub(crate) sums: usize,
    /// Results for each node.
    pub(crate) results: usize,
    /// How many of them, at their end, only describe a site and are not needed for a map.
    pub(crate) details: usize,
    pub(crate) passes: usize,
    /// How many of its quantities, at their end, only the first pass reads.
    pub(crate) first_pass_only: usize,
    pub(crate) needs_depth: bool,
    /// Whether it takes [`Sweep`]s in place of [`SeriesChunk`]es.
    pub(crate) sweeps: bool,
}

impl ReductionShape {
    pub(crate) fn new(
        source: Source,
        quantities: Vec<Quantity>,
        sums: usize,
        results: usize,
    ) -> Self {
        Self {
            source,
            quantities,
            sums,
            results,
            details: 0,
            passes: 1,
            first_pass_only: 0,
            needs_depth: false,
            sweeps: false,
        }
    }

    /// With twelve more results, for the months.
    pub(crate) fn and_months(self) -> Self {
        Self {
            results: self.results + 12,
            details: 12,
            ..self
        }
    }
}

/// A pure function of one node's series, worked out from running sums.
///
/// Its `Debug` text is its key in the cache, so all that its results depend on must show there.
pub(crate) trait Reduction: fmt::Debug + Send + Sync {
    fn shape(&self) -> ReductionShape;

    /// Adds some steps. They come in the order in which they are stored, which need not be time's.
    fn add(&self, chunk: SeriesChunk, sums: &mut [f64]) {
        sweep::as_lanes(sums, |sums| self.sweep(&Sweep::of(chunk), sums));
    }

    /// The same for many nodes at once. A reduction has either this or [`add`](Self::add), as its
    /// shape says.
    fn sweep(&self, _sweep: &Sweep, _sums: &mut [Lanes]) {}

    /// Writes the results, which start as NaN. A node whose first result stays NaN has no data.
    fn finish(&self, node: Node, sums: &[f64], results: &mut [f64]);
}

/// A table that follows from a reduction's other fields, and so is left out of its key.
#[derive(Clone)]
pub(crate) struct Derived<T>(pub(crate) T);

impl<T> fmt::Debug for Derived<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("_")
    }
}

/// Running sums for a mean in each calendar month.
pub(crate) struct ByMonth;

impl ByMonth {
    pub(crate) const SUMS: usize = 24;

    pub(crate) fn add(sums: &mut [f64], step: &Step, value: f64) {
        if let Some(month) = step.month {
            sums[month] += step.hours * value;
            sums[12 + month] += step.hours;
        }
    }

    /// Adds a step of a sweep, which counts for some `hours` at each node.
    #[inline(always)]
    pub(crate) fn add_across(sums: &mut [Lanes], step: &Step, hours: &Lanes, values: &Lanes) {
        if let Some(month) = step.month {
            sweep::add(&mut sums[month], |lane| hours[lane] * values[lane]);
            sweep::add(&mut sums[12 + month], |lane| hours[lane]);
        }
    }

    /// NaN for a month with no step.
    pub(crate) fn means(sums: &[f64]) -> [f64; 12] {
        std::array::from_fn(|month| sums[month] / sums[12 + month])
    }
}
