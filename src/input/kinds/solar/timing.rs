//! The time that each value of gridded radiation covers, and its conversion to W/m².

use std::sync::Arc;

use super::{Accumulation, MAX_MEAN_RADIATION, RADIATION, SolarKeys, StampAt};
use crate::error::Result;
use crate::input::catalog::{Catalog, FileVariable};
use crate::input::field::Field;
use crate::input::measure::Measure;
use crate::input::series::Formula;
use crate::input::units::{Affine, Unit};
use crate::record::Timeline;
use crate::text::notices;

/// Single hours that are further apart than this miss the shape of the day.
const MAX_SPACING_HOURS: f64 = 6.0;

notices! {
    fn solar_sums_taken_as_hourly() -> Assumption {
        en: "its steps are hours apart; each is taken as the sum over one hour, as ERA5's are",
        es:
            "sus pasos distan varias horas; cada uno se toma como la suma de una hora, como en \
             ERA5",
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
    /// It is `None` for a rate, such as W/m².
    accumulation: Option<Accumulation>,
    pub(super) interval_hours: f64,
    /// The time from each stamp to the middle of its interval.
    pub(super) shift_seconds: i64,
}

impl RadiationTiming {
    pub(super) fn of(
        catalog: &Catalog,
        keys: &SolarKeys,
        members: &[FileVariable],
    ) -> Result<Self> {
        let first = &members[0];
        let stored = as_stored(catalog, members)?;
        let timeline = Timeline::new(&stored.stamps, stored.calendar);

        let stated_units = catalog.spec.units.clone().or(keys.dni_units.clone());
        let units = stated_units.as_ref().or(first.variable().units.as_ref());
        let is_sum =
            units.is_some_and(|units| Unit::JoulePerSquareMetre.conversion_from(units).is_some());
        let accumulation = match keys.accumulation {
            _ if !is_sum => None,
            Some(stated) => Some(stated),
            None => Some(infer_accumulation(catalog, first, &timeline)?),
        };

        let interval_hours = match accumulation {
            Some(Accumulation::Hourly | Accumulation::SinceMidnight) => 1.0,
            Some(Accumulation::ThreeHourly) => 3.0,
            Some(Accumulation::Daily) => 24.0,
            None => timeline.spacing_hours.unwrap_or(24.0).min(24.0),
        };
        let mut timing = Self {
            stated_units,
            accumulation,
            interval_hours,
            shift_seconds: 0,
        };
        if interval_hours < 24.0 {
            timing.check_spacing(first, &timeline)?;
            // MERRA-2 stamps the middle of the hour, and the other products stamp its end.
            let providers_stamp = match first.variable().name.as_str() {
                "SWGDN" => StampAt::Centre,
                _ => StampAt::End,
            };
            timing.shift_seconds = keys
                .stamp
                .unwrap_or(providers_stamp)
                .seconds_to_centre(interval_hours);
        }
        Ok(timing)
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
            hint: "If its values are sums over another period, set `accumulation` on this input. ",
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
        self.accumulation?;
        let to_joules = Unit::JoulePerSquareMetre.conversion_from(units?)?;
        Some(to_joules.then(Affine::times(1.0 / (3600.0 * self.interval_hours))))
    }

    pub(super) fn formula(&self, field: Arc<Field>) -> Formula {
        match self.accumulation {
            Some(Accumulation::SinceMidnight) => Formula::Growth(field),
            _ => Formula::Plain(field),
        }
    }
}

/// The variable with no conversion and no upper limit.
fn as_stored(catalog: &Catalog, members: &[FileVariable]) -> Result<Arc<Field>> {
    let measure = RADIATION.up_to(f32::INFINITY);
    Field::converted(catalog, members.to_vec(), measure, |_| Ok(Affine::IDENTITY))
}

/// The period that the sums of a variable cover, where the user does not say.
fn infer_accumulation(
    catalog: &Catalog,
    member: &FileVariable,
    timeline: &Timeline,
) -> Result<Accumulation> {
    if timeline.spacing_hours == Some(1.0) {
        return Ok(Accumulation::Hourly);
    }

    // If these were sums over a longer period after all, they would leave the physical range.
    let is_era5 = matches!(
        member.variable().name.to_ascii_lowercase().as_str(),
        "ssrd" | "fdir"
    );
    if is_era5
        && timeline
            .spacing_hours
            .is_some_and(|hours| hours <= MAX_SPACING_HOURS)
    {
        catalog.note(solar_sums_taken_as_hourly());
        return Ok(Accumulation::Hourly);
    }

    if timeline.is_monthly() || !timeline.is_dated() {
        return Ok(Accumulation::Daily);
    }
    Err(member.error(
        "its sums could cover any of several periods. Add `accumulation = \"hourly\"` (ERA5, \
         even if thinned), \"three_hourly\", \"daily\" (monthly means) or \"since_00utc\" \
         (ERA5-Land) to this input",
    ))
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
