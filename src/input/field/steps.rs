//! Putting the time steps of a field's files in one order.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smallvec::SmallVec;

use super::fragment::Fragment;
use crate::calendar::{Calendar, SECONDS_PER_HOUR};
use crate::error::Result;
use crate::grid::SourceGrid;
use crate::input::catalog::Catalog;
use crate::record::{MIN_MONTH_HOURS, Timestamp, is_a_month};
use crate::text::notices;

notices! {
    fn twelve_files_taken_as_months(files: &str) -> Assumption {
        en: "twelve files without dates are taken as January to December, in this order: {files}",
        es: "doce archivos sin fechas se toman como los meses de enero a diciembre, en este \
             orden: {files}",
    }

    fn steps_repeated(steps: usize) -> Assumption {
        en: "{steps} time step(s) are stored more than once, as where files overlap; each counts \
             once",
        es: "{steps} paso(s) de tiempo aparecen más de una vez, como cuando los archivos se \
             traslapan; cada uno cuenta una sola vez",
    }
}

/// A time step in one of a field's fragments.
#[derive(Clone, Copy)]
pub(super) struct StoredStep {
    pub(super) fragment: usize,
    /// Its index along that file's time axis.
    pub(super) index: usize,
}

/// The places where one step is stored, in the order of the files.
///
/// Where the files overlap, the values of the earlier one are kept.
pub(super) type StepSources = SmallVec<[StoredStep; 1]>;

/// The steps of all the fragments, by their stamp. `joint_grid` holds all their nodes.
pub(super) fn merge(
    catalog: &Catalog,
    fragments: &mut [Fragment],
    joint_grid: &SourceGrid,
) -> Result<BTreeMap<Timestamp, StepSources>> {
    // Files that divide the area between them are bound to share their stamps.
    let is_one_area = fragments
        .iter()
        .all(|fragment| fragment.layout.source_grid.matches(joint_grid));
    if is_one_area && are_twelve_without_dates(fragments) {
        stamp_as_months(catalog, fragments);
    }

    let mut by_stamp: BTreeMap<Timestamp, StepSources> = BTreeMap::new();
    for (number, fragment) in fragments.iter().enumerate() {
        check_same_kind_of_time(&fragments[0], fragment)?;
        for (index, &stamp) in fragment.layout.stamps.iter().enumerate() {
            by_stamp.entry(stamp).or_default().push(StoredStep {
                fragment: number,
                index,
            });
        }
    }

    if is_one_area {
        check_months_stand_alone(fragments)?;
        check_repeats(catalog, fragments, &by_stamp)?;
    }
    Ok(by_stamp)
}

fn are_twelve_without_dates(fragments: &[Fragment]) -> bool {
    let has_no_date = |fragment: &Fragment| *fragment.layout.stamps == [Timestamp::None];
    fragments.len() == 12 && fragments.iter().all(has_no_date)
}

fn stamp_as_months(catalog: &Catalog, fragments: &mut [Fragment]) {
    let mut names = Vec::new();
    for (month, fragment) in fragments.iter_mut().enumerate() {
        fragment.layout.stamps = Arc::from([Timestamp::Month(month)]);
        names.push(fragment.member.file_name());
    }
    catalog.note(twelve_files_taken_as_months(&names.join(", ")));
}

/// Dates, months of a climatology and timeless means cannot be put in one order.
fn check_same_kind_of_time(first: &Fragment, fragment: &Fragment) -> Result<()> {
    let expected = kind_of_time(first);
    let found = kind_of_time(fragment);
    if found != expected {
        let first_file = first.member.dataset.path.display();
        return Err(fragment.member.error(format!(
            "it holds {found}, and {first_file} holds {expected}. Name files of one kind only"
        )));
    }
    Ok(())
}

fn kind_of_time(fragment: &Fragment) -> String {
    match fragment.layout.stamps[0] {
        Timestamp::None => "a mean with no date".to_owned(),
        Timestamp::Month(_) => "months of a climatology".to_owned(),
        Timestamp::At(_) => format!("dates in the {:?} calendar", fragment.layout.calendar),
    }
}

/// The hours between each two neighbours among `stamps`, if they are dates.
pub(super) fn intervals_hours(stamps: &[Timestamp]) -> impl Iterator<Item = f64> {
    stamps.windows(2).filter_map(|pair| match *pair {
        [Timestamp::At(first), Timestamp::At(second)] => {
            Some(first.abs_diff(second) as f64 / SECONDS_PER_HOUR)
        }
        _ => None,
    })
}

/// Fails if one file has a month as one step and another has it in shorter steps, since it would
/// count twice.
fn check_months_stand_alone(fragments: &[Fragment]) -> Result<()> {
    let shortest_hours =
        |fragment: &Fragment| intervals_hours(&fragment.layout.stamps).reduce(f64::min);
    let monthly: Vec<&Fragment> = fragments
        .iter()
        .filter(|fragment| shortest_hours(fragment).is_some_and(is_a_month))
        .collect();
    if monthly.is_empty() {
        return Ok(());
    }

    for fine in fragments {
        if shortest_hours(fine).is_none_or(|hours| hours >= MIN_MONTH_HOURS) {
            continue;
        }
        // The last stamp of a file may be the midnight that ends its last month.
        let fine_months = months_of(fine, fine.layout.stamps.len() - 1);
        for coarse in monthly.iter().filter(|one| one.shares_depths_with(fine)) {
            let coarse_months = months_of(coarse, coarse.layout.stamps.len());
            if let Some(YearMonth { year, month }) = coarse_months.intersection(&fine_months).next()
            {
                return Err(fine.member.error(format!(
                    "it has {year}-{month:02} in short steps, and {} has that month as one step, \
                     so it would count twice. Name only one of them in `path`, or cut one so that \
                     they do not overlap",
                    coarse.member.dataset.path.display()
                )));
            }
        }
    }
    Ok(())
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct YearMonth {
    year: i64,
    month: i64,
}

/// The year and the month of a fragment's first `count` steps.
fn months_of(fragment: &Fragment, count: usize) -> BTreeSet<YearMonth> {
    let mut months = BTreeSet::new();
    for stamp in &fragment.layout.stamps[..count] {
        if let Timestamp::At(seconds) = *stamp {
            let date = fragment.layout.calendar.date(seconds);
            months.insert(YearMonth {
                year: date.year,
                month: date.month,
            });
        }
    }
    months
}

/// Notes the dates that are stored twice, as where downloads overlap.
///
/// A month or a timeless mean that is stored twice is an error, since the two may well differ.
fn check_repeats(
    catalog: &Catalog,
    fragments: &[Fragment],
    by_stamp: &BTreeMap<Timestamp, StepSources>,
) -> Result<()> {
    let repeated: Vec<_> = by_stamp
        .iter()
        .filter(|(_, sources)| is_repeated(fragments, sources))
        .collect();
    let Some(&(stamp, sources)) = repeated.first() else {
        return Ok(());
    };
    if matches!(stamp, Timestamp::At(_)) {
        catalog.note(steps_repeated(repeated.len()));
        return Ok(());
    }

    let first_file = fragments[sources[0].fragment].member.dataset.path.display();
    let when = stamp.describe(Calendar::Gregorian);
    Err(fragments[sources[1].fragment].member.error(format!(
        "{first_file} holds the same grid for the same time ({when}). Name only one of them"
    )))
}

/// Whether a step is stored twice at the same depths.
fn is_repeated(fragments: &[Fragment], sources: &[StoredStep]) -> bool {
    sources
        .windows(2)
        .any(|pair| fragments[pair[0].fragment].shares_depths_with(&fragments[pair[1].fragment]))
}
