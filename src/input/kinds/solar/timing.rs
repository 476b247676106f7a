//! The time that each value of gridded radiation covers, and its conversion to W/m².

use std::sync::Arc;

use super::stored_steps::{MAX_SPACING_HOURS, StoredSteps};
use super::sunshine::{Clock, Reading};
use super::{Accumulation, MAX_MEAN_RADIATION, RADIATION, SolarKeys, StampAt};
use crate::calendar::{HOURS_PER_DAY, SECONDS_PER_HOUR};
use crate::error::Result;
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::Formula;
use crate::input::units::{Affine, Unit};
use crate::record::Timeline;
use crate::text::notices;

notices! {
    fn solar_sums_taken_as_means(hours: f64) -> Caveat {
        en: "each step is taken as the mean of the {hours} h sums of whole days. One time of day \
             alone would give a wrong total",
        es: "cada paso se toma como el promedio de las sumas de {hours} h de días completos. Una \
             sola hora del día daría un total erróneo",
    }

    fn solar_unit_inferred(file: &str, largest: f32, unit: &str) -> Assumption {
        en: "{file} has no units; by its largest value, {largest:.1}, it is taken to be in {unit}",
        es: "{file} no indica sus unidades; por su valor máximo, {largest:.1}, se supone que está \
             en {unit}",
    }
}

pub(super) struct RadiationTiming {
    /// The unit that the user gave. It comes before the unit that a file gives.
    stated_units: Option<String>,
    accumulation: Option<Accumulation>,
    /// The hours that each value is a sum over. It is `None` for a rate, such as W/m².
    sum_hours: Option<f64>,
    /// The hours that each value tells the mean radiation of. It is a day at most.
    pub(super) interval_hours: f64,
    /// The time from each stamp, or from the middle of its bounds, to the middle of its interval.
    pub(super) shift_seconds: i64,
    pub(super) centres_on_bounds: bool,
    clock: Clock,
}

impl RadiationTiming {
    pub(super) fn of(
        catalog: &Catalog,
        keys: &SolarKeys,
        members: &[FileVariable],
    ) -> Result<Self> {
        let steps = StoredSteps::of(&members[0], as_stored(catalog, members)?);
        let stated_units = catalog.spec.units.clone().or(keys.dni_units.clone());
        let units = stated_units
            .as_ref()
            .or(steps.first.variable().units.as_ref());
        let is_sum =
            units.is_some_and(|units| Unit::JoulePerSquareMetre.conversion_from(units).is_some());

        // Only a sum can run on from midnight.
        let accumulation = keys
            .accumulation
            .filter(|&stated| is_sum || stated != Accumulation::SinceMidnight);
        let period_hours = match accumulation {
            Some(stated) => steps.hours_of(stated),
            None if is_sum => steps.infer_sum_hours(catalog)?,
            None => steps.infer_rate_hours(catalog),
        };
        let interval_hours = steps.interval_hours(accumulation, period_hours);
        steps.check_files_agree(accumulation)?;
        if is_sum && period_hours < HOURS_PER_DAY && interval_hours >= HOURS_PER_DAY {
            catalog.note(solar_sums_taken_as_means(period_hours));
        }

        let mut timing = Self {
            stated_units,
            accumulation,
            sum_hours: is_sum.then_some(period_hours),
            interval_hours,
            shift_seconds: 0,
            centres_on_bounds: true,
            clock: Clock {
                stamp: StampAt::Centre,
                utc_offset_hours: catalog.spec.utc_offset_hours.unwrap_or(0.0),
                may_be_thinned: accumulation.is_none() && steps.bounded_hours.is_none(),
            },
        };
        if interval_hours < HOURS_PER_DAY {
            timing.check_spacing(steps.first, &steps.timeline)?;
            timing.place_stamps(catalog, keys, &steps);
        }
        Ok(timing)
    }

    /// Finds the middle of each interval: by the user, by the bounds, or else by the provider.
    fn place_stamps(&mut self, catalog: &Catalog, keys: &SolarKeys, steps: &StoredSteps) {
        self.shift_seconds = -(SECONDS_PER_HOUR * self.clock.utc_offset_hours) as i64;
        self.centres_on_bounds = keys.stamp.is_none()
            && steps.bounded_hours.is_some()
            && self.accumulation != Some(Accumulation::SinceMidnight);
        if self.centres_on_bounds {
            self.clock.stamp = steps.stamp_in_bounds();
            return;
        }

        self.clock.stamp = match keys.stamp {
            Some(stated) => stated,
            None => steps.infer_stamp(catalog, self.interval_hours),
        };
        self.shift_seconds += self.clock.stamp.seconds_to_centre(self.interval_hours);
    }

    /// Fails if the steps are too far apart to show the course of a day.
    fn check_spacing(&self, member: &FileVariable, timeline: &Timeline) -> Result<()> {
        let max_hours = match self.accumulation {
            // Each hour's value is its difference from the hour before.
            Some(Accumulation::SinceMidnight) => 1.0,
            _ => MAX_SPACING_HOURS.max(self.interval_hours),
        };
        if timeline.spacing_hours.is_none_or(|hours| hours > max_hours) {
            return Err(member.error(format!(
                "its steps are more than {max_hours} h apart, too few to show the day's \
                     course. Download every hour, or monthly means"
            )));
        }
        Ok(())
    }

    /// What was settled here, for the checks of the values to name.
    pub(super) fn reading(&self) -> Reading {
        Reading {
            sum_hours: self.sum_hours,
            clock: Some(self.clock),
            is_table: false,
        }
    }

    /// The variable, converted to W/m².
    pub(super) fn field(
        &self,
        catalog: &Catalog,
        members: Vec<FileVariable>,
    ) -> Result<Arc<Field>> {
        let max = match self.accumulation {
            Some(Accumulation::SinceMidnight) => 24.0 * MAX_MEAN_RADIATION,
            _ if self.interval_hours < 24.0 => RADIATION.max,
            _ => MAX_MEAN_RADIATION,
        };
        let measure = Measure {
            hint: "If its values are sums over another period, set `accumulation` on this input: \
                   \"step\" for totals over each step, or \"since_00utc\" for ERA5-Land. ",
            ..RADIATION.up_to(max)
        };

        let mut stated_units = self.stated_units.clone();
        if stated_units.is_none() && members[0].variable().units.is_none() && members[0].is_band() {
            stated_units = Some(infer_atlas_unit(catalog, &members)?.to_owned());
        }
        Field::converted(catalog, members, measure, |member| {
            let units = stated_units.as_ref().or(member.variable().units.as_ref());
            match self.sum_to_rate(units) {
                Some(conversion) => Ok(conversion),
                None => measure.conversion(catalog, member, units),
            }
        })
    }

    /// The conversion from a sum in `units` to W/m², if the values are sums.
    fn sum_to_rate(&self, units: Option<&String>) -> Option<Affine> {
        let sum_hours = self.sum_hours?;
        let to_joules = Unit::JoulePerSquareMetre.conversion_from(units?)?;
        Some(to_joules.then(Affine::times(1.0 / (SECONDS_PER_HOUR * sum_hours))))
    }

    pub(super) fn formula(&self, field: Arc<Field>) -> Formula {
        match (self.accumulation, self.sum_hours) {
            (Some(Accumulation::SinceMidnight), _) => Formula::Growth(field),
            (Some(Accumulation::Step), Some(hours)) if hours > HOURS_PER_DAY => {
                Formula::OverStep(field, hours)
            }
            _ => Formula::Plain(field),
        }
    }
}

/// The variable with no conversion and no upper limit.
fn as_stored(catalog: &Catalog, members: &[FileVariable]) -> Result<Arc<Field>> {
    let measure = RADIATION.up_to(f32::INFINITY);
    Field::converted(catalog, members.to_vec(), measure, |_| Ok(Affine::IDENTITY))
}

/// The atlas gives its daily and yearly totals the same names and no unit, but their ranges are
/// far apart.
fn infer_atlas_unit(catalog: &Catalog, members: &[FileVariable]) -> Result<&'static str> {
    const SAMPLED_ROWS: usize = 200;
    /// No day anywhere has this much.
    const MAX_DAILY_KWH_M2: f32 = 15.0;
    /// The lower end is above any month's total, and the upper end is above any year's.
    const YEARLY_KWH_M2: std::ops::Range<f32> = 400.0..4500.0;

    let field = as_stored(catalog, members)?;
    let mut largest = f32::NAN;
    for row in field.sample(SAMPLED_ROWS) {
        for value in row? {
            largest = largest.max(value);
        }
    }

    let unit = if largest < MAX_DAILY_KWH_M2 {
        "kWh/m2/day"
    } else if YEARLY_KWH_M2.contains(&largest) && field.stamps.len() == 1 {
        "kWh/m2/year"
    } else {
        return Err(members[0].error(format!(
            "it has no units, and its largest value, {largest}, does not tell them. Add `units = \
             \"kWh/m2/day\"`, \"kWh/m2/year\" or \"W/m2\" to this input"
        )));
    };
    catalog.note(solar_unit_inferred(&members[0].file_name(), largest, unit));
    Ok(unit)
}
