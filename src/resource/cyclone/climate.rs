//! The storms of a run's years, and what they say of a place.

use std::ops::RangeInclusive;

use serde::{Serialize, Serializer};

use super::field::{HazardField, HazardNode};
use super::lattice::NodeBox;
use super::pool::{Pool, describe_pools};
use super::track::{Storm, date_of};
use super::{CycloneSettings, STORM_M_S, TEN_MINUTE_FACTOR};
use crate::calendar::Date;
use crate::error::{Error, Result};
use crate::grid::LonLat;
use crate::text::{Notice, notices};

/// From this year on, satellites have watched every basin.
const DEFAULT_FIRST_YEAR: u32 = 1980;
/// Before this year, storms at sea were missed and their winds were guessed.
const FIRST_SOUND_YEAR: u32 = 1970;
/// The least that the WMO takes for a climate.
const MIN_YEARS: u32 = 30;
/// So many years on end without a storm suggest that a file is missing.
const SUSPECT_GAP_YEARS: u32 = 5;

/// The user's tracks are checked wherever the built-in ones bring storms at least this often.
const MIN_CHECKED_RATE_PER_YEAR: f64 = 0.05;
/// Tracks that bring a smaller share of those storms lack the basin.
const MIN_COVERED_SHARE: f64 = 0.25;

notices! {
    fn cyclone_years_early(first_year: u32) -> Caveat {
        en: "the years begin in {first_year}. Before 1970, storms at sea were missed and their \
             winds poorly measured, so the hazard may be too low",
        es: "los años empiezan en {first_year}. Antes de 1970 se pasaban por alto tormentas en el \
             mar y sus vientos se medían mal, así que el peligro puede quedar subestimado",
    }

    fn cyclone_years_empty(first: u32, last: u32) -> Caveat {
        en: "the tracks have no storm from {first} to {last}, and those years count as calm. If a \
             file is missing, the hazard is too low",
        es: "las trayectorias no tienen ninguna tormenta de {first} a {last}, y esos años cuentan \
             como de calma. Si falta un archivo, el peligro queda subestimado",
    }

    fn cyclone_year_provisional(year: u32) -> Assumption {
        en: "the tracks of {year} are provisional, and are left out. `cyclones.last_year` can \
             take them in",
        es: "las trayectorias de {year} son provisionales y quedan fuera. `cyclones.last_year` \
             permite incluirlas",
    }
}

/// The storms of some whole years, with the settings by which they are judged.
pub(crate) struct CycloneClimate {
    /// Both of its years are filled in.
    pub(crate) settings: CycloneSettings,
    pub(crate) years: RangeInclusive<u32>,
    pub(crate) storms: Vec<Storm>,
    pub(crate) notices: Vec<Notice>,
}

/// What one storm did at one place.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct StormAtPlace {
    pub(crate) storm: String,
    pub(crate) name: Option<String>,
    /// The day of its strongest wind there, in UTC.
    #[serde(serialize_with = "as_day")]
    pub(crate) date: Date,
    /// It is a 10-minute mean, as the layers are.
    pub(crate) peak_m_s: f64,
    /// The same wind as a 1-minute mean, as hurricane warnings give it.
    peak_1min_m_s: f64,
}

fn as_day<S: Serializer>(date: &Date, to: S) -> std::result::Result<S::Ok, S::Error> {
    to.serialize_str(&date.day_text())
}

impl CycloneClimate {
    /// Keeps the storms of the years that `settings` choose. It fails unless they are a climate.
    pub(crate) fn new(mut storms: Vec<Storm>, settings: &CycloneSettings) -> Result<Self> {
        let mut notices = Vec::new();
        let years = choose_years(&storms, settings, &mut notices)?;
        storms.retain(|storm| years.contains(&storm.year()));
        if *years.start() < FIRST_SOUND_YEAR {
            notices.push(cyclone_years_early(*years.start()));
        }
        notices.extend(of_empty_years(&storms, &years));

        Ok(Self {
            settings: CycloneSettings {
                first_year: Some(*years.start()),
                last_year: Some(*years.end()),
                ..settings.clone()
            },
            years,
            storms,
            notices,
        })
    }

    /// The hazard at `nodes`. Those at which the storms fall far short of a `reference` that
    /// covers the globe have no data.
    pub(crate) fn field(&self, nodes: NodeBox, reference: Option<&Self>) -> HazardField {
        let hazards = self.pools(nodes, |pool| pool.hazard(self.settings.return_period_years));
        let mut known = Vec::with_capacity(hazards.len());
        for hazard in &hazards {
            known.push(HazardNode::Known(hazard.to_array().map(|it| it as f32)));
        }

        if let Some(reference) = reference {
            let expected =
                reference.pools(nodes, |pool| (pool.storms_per_year(), pool.main_basin()));
            for (index, (rate_per_year, basin)) in expected.into_iter().enumerate() {
                if let Some(basin) = basin
                    && rate_per_year >= MIN_CHECKED_RATE_PER_YEAR
                    && hazards[index].storms_per_year < MIN_COVERED_SHARE * rate_per_year
                {
                    known[index] = HazardNode::Lacking(basin);
                }
            }
        }
        HazardField::new(nodes, known).expect("each node has a pool")
    }

    fn pools<T: Send>(&self, nodes: NodeBox, describe: impl Fn(&mut Pool) -> T + Sync) -> Vec<T> {
        let years = year_count(&self.years);
        describe_pools(&self.storms, years, &self.settings, nodes, describe)
    }

    /// Up to `count` storms that reached storm force at the place itself, strongest first.
    pub(crate) fn strongest_at(&self, place: LonLat, count: usize) -> Vec<StormAtPlace> {
        let mut found = Vec::new();
        for storm in &self.storms {
            if let Some(peak) = storm.peak_at(place)
                && peak.wind_m_s >= STORM_M_S
            {
                found.push(StormAtPlace {
                    storm: storm.id.clone(),
                    name: storm.name.clone(),
                    date: date_of(peak.minute),
                    peak_m_s: TEN_MINUTE_FACTOR * peak.wind_m_s,
                    peak_1min_m_s: peak.wind_m_s,
                });
            }
        }
        found.sort_by(|a, b| b.peak_m_s.total_cmp(&a.peak_m_s));
        found.truncate(count);
        found
    }
}

fn year_count(years: &RangeInclusive<u32>) -> u32 {
    (years.end() + 1).saturating_sub(*years.start())
}

fn choose_years(
    storms: &[Storm],
    settings: &CycloneSettings,
    notices: &mut Vec<Notice>,
) -> Result<RangeInclusive<u32>> {
    let first_held = storms.iter().map(Storm::year).min().unwrap_or(0);
    let last_held = storms.iter().map(Storm::year).max().unwrap_or(0);
    let held = first_held..=last_held;
    if year_count(&held) < MIN_YEARS {
        let fault = format!(
            "its storms are of {first_held} to {last_held}, and a climate needs at least \
             {MIN_YEARS} years. Give the whole record, such as IBTrACS `since1980`, or remove this \
             input to use the built-in tracks"
        );
        return Err(Error::setting("inputs.cyclones", fault));
    }

    for (key, year) in [
        ("cyclones.first_year", settings.first_year),
        ("cyclones.last_year", settings.last_year),
    ] {
        if let Some(year) = year
            && !held.contains(&year)
        {
            let fault = format!(
                "found {year}, but the tracks are of {first_held} to {last_held}, and a year \
                 without tracks would count as calm. Give one of those years, or a longer record \
                 as `inputs.cyclones`"
            );
            return Err(Error::setting(key, fault));
        }
    }

    let first = settings
        .first_year
        .unwrap_or(DEFAULT_FIRST_YEAR.max(first_held));
    let mut last = settings.last_year.unwrap_or(last_held);
    let is_unreviewed = |storm: &Storm| storm.is_provisional && storm.year() == last_held;
    if settings.last_year.is_none() && storms.iter().any(is_unreviewed) {
        notices.push(cyclone_year_provisional(last_held));
        last -= 1;
    }

    let count = year_count(&(first..=last));
    if count < MIN_YEARS {
        let fault = format!(
            "{first} to {last} is {count} years, and a climate needs at least {MIN_YEARS} years. \
             The tracks are of {first_held} to {last_held}; set `first_year` and `last_year` under \
             [cyclones] to more of those"
        );
        return Err(Error::setting("cyclones", fault));
    }
    Ok(first..=last)
}

/// Warns of the longest run of `years` without a storm, if it is long.
fn of_empty_years(storms: &[Storm], years: &RangeInclusive<u32>) -> Option<Notice> {
    let mut stormy: Vec<u32> = storms.iter().map(Storm::year).collect();
    stormy.push(years.end() + 1);
    stormy.sort_unstable();

    let mut longest = *years.start()..*years.start();
    let mut start = *years.start();
    for year in stormy {
        if (start..year).len() > longest.len() {
            longest = start..year;
        }
        start = year + 1;
    }
    let is_suspect = longest.end - longest.start >= SUSPECT_GAP_YEARS;
    is_suspect.then(|| cyclone_years_empty(longest.start, longest.end - 1))
}
