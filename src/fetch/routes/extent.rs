//! Whether a file that a provider has cut holds the dates and the area that it was asked for.

use std::ops::Range;
use std::path::Path;

use crate::calendar::Calendar;
use crate::grid::Bounds;
use crate::input::kinds::InputKind;
use crate::input::{InputSpec, Series};
use crate::record::Timestamp;

/// What one file must hold.
pub(super) struct Extent {
    pub(super) area: Bounds,
    /// Every time stamp lies within these seconds since 1970.
    pub(super) period: Range<i64>,
    pub(super) min_steps: usize,
}

impl Extent {
    /// Opens the file at `path` as a run would. An error says what is wrong with it.
    pub(super) fn check(&self, kind: &InputKind, path: &Path) -> Result<Series, String> {
        let series = open(kind, path)?;
        self.check_dates(&series)?;
        self.check_area(&series)?;
        Ok(series)
    }

    fn check_dates(&self, series: &Series) -> Result<(), String> {
        let stamps = series.stamps();
        let is_inside = |stamp: &Timestamp| match stamp {
            Timestamp::At(seconds) => self.period.contains(seconds),
            Timestamp::None | Timestamp::Month(_) => false,
        };
        if stamps.iter().all(is_inside) && stamps.len() >= self.min_steps {
            return Ok(());
        }

        let [first, last] = series.period();
        let day = |seconds: i64| Calendar::Gregorian.date(seconds).day_text();
        Err(format!(
            "it has {} steps from {first} to {last}, where {} from {} to {} were asked for. If the \
             source has no more, choose other --years",
            stamps.len(),
            self.min_steps,
            day(self.period.start),
            day(self.period.end - 1),
        ))
    }

    fn check_area(&self, series: &Series) -> Result<(), String> {
        let grid = &series.source_grid;
        let step_deg = grid.coarser_step_deg();
        // The outer nodes may lie up to a step inside the area.
        let reach = grid
            .bounds()
            .beside(&self.area)
            .widened_deg(step_deg, step_deg);
        let has_rows = reach.south <= self.area.south && reach.north >= self.area.north;
        let has_columns = reach.west <= self.area.west && reach.east >= self.area.east;
        if has_rows && (has_columns || reach.circles_globe()) {
            Ok(())
        } else {
            Err(format!(
                "it covers {}, where {} was asked for",
                grid.bounds(),
                self.area
            ))
        }
    }
}

fn open(kind: &InputKind, path: &Path) -> Result<Series, String> {
    let (Some(series), Some(folder), Some(name)) = (kind.series(), path.parent(), path.file_name())
    else {
        return Err("it is no series".to_owned());
    };
    let spec = InputSpec::read(kind, name.to_string_lossy().as_ref().into());
    let series = spec.and_then(|spec| Series::open_unjudged(series, &spec, folder));
    series.map_err(|error| {
        // The file's temporary name would mean nothing to the user.
        let message = error.to_string();
        message.replace(&format!("{}: ", path.display()), "")
    })
}
