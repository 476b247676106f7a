//! A scatter diagram: the percent of time that the sea spends in each state.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::calendar::{Calendar, HOURS_PER_YEAR};
use crate::error::{Error, Result};
use crate::input::station::Station;
use crate::input::text;
use crate::record::{PeriodKind, Record, Sampling, Timeline, Timestamp};
use crate::resource::wave::{WAVE_HEIGHT, wave_period};
use crate::table::SeaStateMatrix;

/// Rounded percentages seldom sum to exactly 100.
const ACCEPTED_TOTAL_PCT: RangeInclusive<f64> = 99.0..=101.0;

struct ScatterBin {
    height_m: f64,
    period_s: f64,
    percent: f64,
}

/// Reads a scatter diagram as a record, with a step for each sea state that is as long as its
/// share of the year.
pub(super) fn read(path: &Path, sheet: Option<&str>) -> Result<Station> {
    let text = text::read_sheet(path, sheet)?;
    let matrix = SeaStateMatrix::parse(&path.display().to_string(), &text)?;
    let total_pct: f64 = matrix.values.iter().sum();
    if !ACCEPTED_TOTAL_PCT.contains(&total_pct) {
        return Err(Error::file(
            path,
            format!(
                "its cells sum to {total_pct:.2}. Give the percent of time in each sea state, \
                 summing to 99 to 101"
            ),
        ));
    }

    let states = sea_states(&matrix, total_pct);
    let mut timeline = Timeline::new(&vec![Timestamp::None; states.len()], Calendar::Gregorian);
    for (step, state) in timeline.steps.iter_mut().zip(&states) {
        step.hours = state.percent / 100.0 * HOURS_PER_YEAR;
    }

    let period_kind = matrix.period_kind.unwrap_or(PeriodKind::Te);
    let heights_m = states.iter().map(|state| state.height_m).collect();
    let periods_s = states.iter().map(|state| state.period_s).collect();
    Ok(Station {
        record: Record {
            quantities: vec![WAVE_HEIGHT, wave_period(period_kind)],
            timeline,
            sampling: Sampling::Instant,
            interval_hours: 0.0,
        },
        columns: vec![heights_m, periods_s],
        place: None,
    })
}

/// The sea states that occur. As in NREL's System Advisor Model, the shares are not rescaled to
/// 100 %: the time that they leave is calm.
fn sea_states(matrix: &SeaStateMatrix, total_pct: f64) -> Vec<ScatterBin> {
    let mut states = Vec::new();
    let rows = matrix.values.chunks(matrix.periods_s.len());
    for (&height_m, row) in matrix.heights_m.iter().zip(rows) {
        for (&period_s, &percent) in matrix.periods_s.iter().zip(row) {
            states.push(ScatterBin {
                height_m,
                period_s,
                percent,
            });
        }
    }
    states.push(ScatterBin {
        height_m: 0.0,
        period_s: matrix.periods_s[0],
        percent: 100.0 - total_pct,
    });
    states.retain(|state| state.percent != 0.0);
    states
}
