//! ERA5's time series in CSV, whose headings are its short names and carry no units.

use super::{ProviderSeries, SeriesColumn, place_in_columns};
use crate::error::Result;
use crate::input::station::is_known_heading;
use crate::input::units::Affine;
use crate::table::{TIME, Table};
use crate::text::slug;

/// Each short name, and the heading that has its meaning and its unit.
const HEADINGS: [(&str, &str); 14] = [
    ("swh", "hs_m"),
    ("mwp", "te_s"),
    ("pp1d", "tp_s"),
    ("mp1", "tm01_s"),
    ("mp2", "tm02_s"),
    ("mwd", "wave_direction_deg"),
    ("u100", "u100_m_s"),
    ("v100", "v100_m_s"),
    ("u10", "u10_m_s"),
    ("v10", "v10_m_s"),
    ("t2m", "t2m_k"),
    ("sp", "sp_pa"),
    ("ssrd", "ssrd_j_m2"),
    ("fdir", "fdir_j_m2"),
];
/// ERA5's total precipitation in metres has the name that others give to the peak period.
const PRECIPITATION: &str = "tp";
/// No hour's rain reaches this many metres, and every sea's period passes this many seconds.
const MAX_PRECIPITATION: f64 = 1.0;

pub(super) fn parse(name: &str, text: &str) -> Result<Option<ProviderSeries>> {
    // The reader of typed tables reports whatever keeps this from being a table.
    let Ok(table) = Table::parse(name, text, is_header, "") else {
        return Ok(None);
    };

    let mut columns = Vec::new();
    for (short_name, heading) in HEADINGS {
        if let Some(column) = table.find(&[short_name])? {
            let stored = table.numbers_with_gaps(column)?;
            columns.push(SeriesColumn::new(heading, stored, Affine::IDENTITY));
        }
    }
    if let Some(column) = table.find(&[PRECIPITATION])? {
        let stored = table.numbers_with_gaps(column)?;
        let periods = stored.iter().filter(|&&value| value > MAX_PRECIPITATION);
        let rain = stored
            .iter()
            .filter(|value| (0.0..=MAX_PRECIPITATION).contains(value));
        if periods.count() > rain.count() {
            columns.push(SeriesColumn::new("tp_s", stored, Affine::IDENTITY));
        }
    }

    let mut series = ProviderSeries {
        times: table.times(table.require(TIME)?)?,
        columns,
        place: place_in_columns(&table)?,
        ..ProviderSeries::default()
    };
    series.scale_monthly_sums();
    Ok(Some(series))
}

/// Whether `cells` are a time and ERA5's names, with no heading that only a typed table has.
fn is_header(cells: &[String]) -> bool {
    let names: Vec<String> = cells.iter().map(|cell| slug(cell)).collect();
    let is_era5 = |name: &str| HEADINGS.iter().any(|(short_name, _)| *short_name == name);
    let is_typed = |name: &str| is_known_heading(name) && !is_era5(name) && name != PRECIPITATION;
    let is_telling =
        |name: &str| name == "valid_time" || (is_era5(name) && !is_known_heading(name));

    let has = |test: &dyn Fn(&str) -> bool| names.iter().any(|name| test(name));
    has(&|name| TIME.contains(&name)) && has(&is_era5) && has(&is_telling) && !has(&is_typed)
}
