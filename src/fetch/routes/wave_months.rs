//! What the wave models on DAP2 servers share: the choice of steps, and a file for each month.

use std::fmt;

use crate::calendar::{Calendar, Date, HOURS_PER_YEAR, SECONDS_PER_HOUR};
use crate::error::Result;
use crate::fetch::dap::{self, Axes, Cut, Dataset, Layers, Quantity};
use crate::fetch::http::provider_fault;
use crate::fetch::job::Job;
use crate::fetch::route::Order;
use crate::input::units::Unit;

/// Steps this far apart pass through every third hour of the day. Over ten years they give the mean
/// power of steps 3 h apart to within 0.3 %.
const STEP_HOURS: f64 = 9.0;
const STEP_S: f64 = STEP_HOURS * SECONDS_PER_HOUR;
/// They are the height, the period and the direction.
const VARIABLES: f64 = 3.0;
/// Further from the equator, deep water may be empty with good cause: it freezes, or it is an
/// enclosed sea that the model leaves out, such as the Mediterranean.
const MAX_COMPLETE_LAT: f64 = 30.0;

pub(super) static HEIGHT: Quantity = Quantity {
    server_names: &["hs", "Thgt"],
    contradictions: &["period", "direction"],
    unit: Unit::Metre,
    name: "hs",
    attributes: &[
        ("standard_name", "sea_surface_wave_significant_height"),
        ("units", "m"),
    ],
};

/// Both models give the direction from which the waves come, clockwise from north.
pub(super) static DIRECTION: Quantity = Quantity {
    server_names: &["dir", "Tdir"],
    contradictions: &["to_direction"],
    unit: Unit::Degree,
    name: "dir",
    attributes: &[
        ("standard_name", "sea_surface_wave_from_direction"),
        ("units", "degree"),
    ],
};

#[derive(Clone, Copy)]
pub(super) struct Month {
    pub(super) year: u32,
    /// It is 1 for January.
    pub(super) number: u32,
}

impl Month {
    pub(super) fn all_of(order: &Order) -> Vec<Self> {
        let years = order.years.clone().into_iter().flatten();
        years
            .flat_map(|year| (1..=12).map(move |number| Self { year, number }))
            .collect()
    }

    pub(super) fn file_name(self, job: &Job) -> String {
        format!("{}_{self}.nc", job.route.name)
    }

    /// How many steps it has in a record without gaps.
    pub(super) fn full_steps(self) -> usize {
        let first_from = |month: Self| (month.start_s() / STEP_S).ceil();
        (first_from(self.next()) - first_from(self)) as usize
    }

    /// Whether an instant is one of its steps. They are counted from 1970, so months join evenly.
    fn has_step_at(self) -> impl Fn(f64) -> bool {
        let span_s = self.start_s()..self.next().start_s();
        move |seconds| span_s.contains(&seconds) && seconds % STEP_S == 0.0
    }

    fn next(self) -> Self {
        Self {
            year: self.year + self.number / 12,
            number: self.number % 12 + 1,
        }
    }

    fn start_s(self) -> f64 {
        let first = Date::midnight(self.year.into(), self.number.into(), 1);
        Calendar::Gregorian
            .seconds(first)
            .expect("every month has a first day") as f64
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}", self.year, self.number)
    }
}

/// The bytes of an order, on a grid with this spacing.
pub(super) fn bytes(order: &Order, step_deg: f64) -> f64 {
    let years = order.years.clone().map_or(0, Iterator::count);
    let steps = years as f64 * HOURS_PER_YEAR / STEP_HOURS;
    VARIABLES * steps * dap::map_bytes(order, step_deg)
}

/// Reads the steps of a month. Those that are empty are left out, so that they count as a gap.
pub(super) fn read(job: &Job, dataset: &Dataset, axes: &Axes, month: Month) -> Result<Cut> {
    let steps = axes.steps()?.filtered(month.has_step_at());
    let mut cut = dataset.read(axes, &axes.area(&job.order.area)?, Layers::Steps(steps))?;

    let mut filled = Vec::from_iter(0..cut.layers.len());
    filled.retain(|&step| !cut.is_blank(step));
    cut.keep_layers(&filled);

    let mut holes = (0..filled.len()).filter_map(|step| cut.hole(step, 0.0, MAX_COMPLETE_LAT));
    match holes.next() {
        Some(hole) => Err(provider_fault(format!(
            "{}: {month} is empty in the open ocean ({hole}). Try again later, or choose other \
             --years or another --source",
            cut.address
        ))),
        None => Ok(cut),
    }
}

/// Says so if a month has fewer steps than it should. A run then reports the gap too.
pub(super) fn tell_of_gaps(job: &Job, cut: &Cut, month: Month) {
    let full = month.full_steps();
    let lacking = full.saturating_sub(cut.layers.len());
    if lacking > 0 {
        let line = format!("warning: waves: {month} lacks {lacking} of its {full} steps.");
        job.connection.progress.tell(&line);
    }
}
