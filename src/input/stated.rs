//! The conditions of `seascreen plant`: a site and its weather, stated in place of grids.

use std::path::Path;

use toml::Table;

use super::kinds::{SeriesKind, StatedForm, series_kinds};
use super::measure::Measure;
use super::station::{Reading, Station, depends_on_spread};
use super::{InputSpec, resolve, text};
use crate::calendar::Calendar;
use crate::error::{Error, Result, ensure};
use crate::record::{Quantity, Record, Sampling, Source, Timeline, Timestamp};
use crate::resource::solar::SOLAR;
use crate::settings::{self, List, Settings, SettingsGroup, check, settings};

/// One number, or a list of equally long steps.
pub(super) type Steps = Option<List<f64>>;

settings! {
    /// The conditions of `seascreen plant` that belong to no one kind of input.
    pub(crate) struct SiteConditions {
        lon: Option<f64> = None => "check::degrees",
        lat: Option<f64> = None => "check::latitude",
        depth_m: Option<f64> = None => "check::depth",
        elevation_m: Option<f64> = None => "check::elevation",
        slope_pct: Option<f64> = None => "check::non_negative",
        distance_to_shore_km: f64 = 0.0 => "check::distance",
        distance_to_port_km: Option<f64> = None => "check::distance",
        distance_to_grid_km: Option<f64> = None => "check::distance",
        /// A CSV file of weather or sea states, step by step.
        series: Option<String> = None,
        /// Whether the series' waves and wind are instants or means.
        sampling: Option<Sampling> = None,
        /// The series' clock less UTC, if its times carry no offset.
        utc_offset_hours: Option<f64> = None => "check::utc_offset",
        /// The number that marks a missing value in the series.
        missing_value: Option<f64> = None,
    }
}

impl SiteConditions {
    /// Puts the site where a provider's series is, unless the user has put it elsewhere.
    fn take_place_from_series(&mut self) {
        if (self.lon.is_none() || self.lat.is_none())
            && let Some(series) = &self.series
            && let (file, sheet) = text::split_sheet(series)
            && let Ok(path) = resolve(file, Path::new(""))
            && let Some([lon, lat]) = Station::place_in(&path, sheet)
        {
            self.lon.get_or_insert(lon);
            self.lat.get_or_insert(lat);
        }
    }
}

/// Every condition that was stated.
pub(crate) struct Conditions {
    pub(crate) site: SiteConditions,
    /// The conditions that belong to the kinds of input.
    weather: Table,
}

/// How each kind of input is stated.
fn forms() -> impl Iterator<Item = &'static StatedForm> {
    series_kinds().filter_map(|kind| kind.stated.as_ref())
}

impl Conditions {
    /// Every group of conditions.
    pub(crate) fn groups() -> impl Iterator<Item = SettingsGroup> {
        std::iter::once(SettingsGroup::of::<SiteConditions>()).chain(forms().map(|form| form.keys))
    }

    /// The key of every condition.
    pub(crate) fn keys() -> Vec<&'static str> {
        Self::groups()
            .flat_map(|group| group.keys)
            .copied()
            .collect()
    }

    /// Ordinary conditions in TOML, which are enough to build any model.
    pub(crate) fn example() -> String {
        let examples: Vec<&str> = forms().map(|form| form.example).collect();
        examples.join("\n")
    }

    /// Whether `keys` state any weather or sea.
    pub(crate) fn has_weather(keys: &Table) -> bool {
        let mut weather_keys = forms().flat_map(|form| form.weather_keys);
        keys.contains_key("series") || weather_keys.any(|key| keys.contains_key(*key))
    }

    /// Names the conditions that state `source`, for a message.
    pub(crate) fn remedy(source: Source) -> Option<&'static str> {
        let kind = series_kinds().find(|kind| kind.source == source)?;
        Some(kind.stated.as_ref()?.remedy)
    }

    /// Takes the conditions out of `keys`, and checks them.
    pub(crate) fn take(keys: &mut Table) -> Result<Self> {
        let mut site: SiteConditions = settings::take(keys)?;
        site.take_place_from_series();
        let mut weather = Table::new();
        for form in forms() {
            weather.extend(form.keys.take_checked(keys)?);
        }
        Ok(Self { site, weather })
    }

    /// The series that these conditions state. Files are relative to the working folder.
    pub(crate) fn stations(&self) -> Result<Vec<(Source, Reading)>> {
        let mut stations = Vec::new();
        for kind in series_kinds() {
            if let Some(form) = &kind.stated
                && let Some(reading) = (form.read)(self)?
            {
                stations.push((kind.source, reading));
            }
        }
        Ok(stations)
    }

    /// Reads the conditions of one kind of input.
    pub(super) fn own<T: Settings>(&self) -> Result<T> {
        settings::take(&mut self.weather.clone())
    }

    /// The series of `kind` in the `series` file, or else the one that `lists` state.
    pub(super) fn station(
        &self,
        kind: &SeriesKind,
        lists: &[Listed],
        steps: ListedSteps,
    ) -> Result<Option<Reading>> {
        let from_file = self.station_from_file(kind, &Table::new())?;
        Ok(from_file.or(Reading::from_lists(kind, lists, steps)?))
    }

    /// The series of `kind` in the `series` file, read as an input with `own_keys` would be.
    pub(super) fn station_from_file(
        &self,
        kind: &SeriesKind,
        own_keys: &impl serde::Serialize,
    ) -> Result<Option<Reading>> {
        let site = &self.site;
        let Some(path) = &site.series else {
            return Ok(None);
        };
        let (path, sheet) = text::split_sheet(path);
        let read_at = |at: Option<[f64; 2]>| {
            let spec = InputSpec {
                at,
                layer: sheet.map(str::to_owned),
                sampling: site.sampling.filter(|_| depends_on_spread(kind.source)),
                utc_offset_hours: site.utc_offset_hours,
                missing_value: site.missing_value,
                own_keys: Table::try_from(own_keys).expect("settings can be written as TOML"),
                ..InputSpec::default()
            };
            resolve(path, Path::new(""))
                .and_then(|path| Reading::of_files(&[path], kind, &spec))
                .map_err(|error| error.under("series"))
        };

        let mut reading = read_at(site.lon.zip(site.lat).map(Into::into))?;
        // Only the sun's course through the day needs a longitude. The other checks take any.
        if let (Some(first), None, Some(lat)) = (&reading, site.lon, site.lat)
            && (kind.source != SOLAR || first.station.record.sampling == Sampling::Mean)
        {
            reading = read_at(Some([0.0, lat]))?;
        }
        if let Some(Reading { station, notices }) = &mut reading {
            notices.extend(station.record.timeline.cautions());
        }
        Ok(reading)
    }
}

/// One condition that states a quantity as numbers.
pub(super) struct Listed {
    key: &'static str,
    /// It is empty if the condition was not given.
    values: Vec<f64>,
    quantity: Quantity,
    measure: Measure,
    /// The factor from the unit that the key names to the quantity's unit.
    scale: f64,
}

/// What the steps of stated numbers stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ListedSteps {
    Instants,
    Means,
    /// One number or twelve are means, and any other count is a series of instants.
    MeansOrInstants,
    /// They must be one mean for the year, or twelve for the calendar months.
    YearOrMonths,
}

impl Listed {
    pub(super) fn new(
        key: &'static str,
        values: Steps,
        quantity: Quantity,
        measure: Measure,
    ) -> Self {
        let values = values.map_or_else(Vec::new, |list| list.0);
        Self {
            key,
            values,
            quantity,
            measure,
            scale: 1.0,
        }
    }

    /// For a key whose unit is `scale` times the quantity's unit.
    pub(super) fn times(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    /// Its values at each of `count` steps, in the quantity's unit.
    fn column(&self, count: usize, steps: ListedSteps) -> Result<Vec<f64>> {
        ensure(
            self.len() == 1 || self.len() == count,
            self.key,
            &format!(
                "it has {} values; give one, or {count} like the others",
                self.len()
            ),
        )?;
        ensure(
            steps != ListedSteps::YearOrMonths || matches!(count, 1 | 12),
            self.key,
            "give one value for the year, or twelve for the months",
        )?;
        for value in &self.values {
            if !self.measure.allows((value * self.scale) as f32) {
                return Err(Error::setting(
                    self.key,
                    format!(
                        "found {value}, which is outside the physical range; give it in the unit \
                         that the key names"
                    ),
                ));
            }
        }

        let repeated = self.values.iter().cycle().take(count);
        Ok(repeated.map(|value| value * self.scale).collect())
    }
}

impl Reading {
    /// The series of `kind` that `lists` state. It is `None` if none of them was given.
    pub(super) fn from_lists(
        kind: &SeriesKind,
        lists: &[Listed],
        steps: ListedSteps,
    ) -> Result<Option<Self>> {
        let given: Vec<&Listed> = lists.iter().filter(|list| list.len() > 0).collect();
        let Some(count) = given.iter().map(|list| list.len()).max() else {
            return Ok(None);
        };

        let quantities: Vec<Quantity> = given.iter().map(|list| list.quantity).collect();
        if !(kind.is_complete)(&quantities) {
            let remedy = Conditions::remedy(kind.source).unwrap_or("more");
            return Err(Error::setting(
                given[0].key,
                format!("it is not enough; give {remedy}"),
            ));
        }
        let columns = given
            .iter()
            .map(|list| list.column(count, steps))
            .collect::<Result<_>>()?;

        let timeline = if steps == ListedSteps::YearOrMonths && count == 12 {
            let months: Vec<Timestamp> = (0..12).map(Timestamp::Month).collect();
            Timeline::new(&months, Calendar::Gregorian)
        } else {
            Timeline::even(count)
        };
        let sampling = match (steps, count) {
            (ListedSteps::Means | ListedSteps::YearOrMonths, _)
            | (ListedSteps::MeansOrInstants, 1 | 12) => Sampling::Mean,
            (ListedSteps::Instants | ListedSteps::MeansOrInstants, _) => Sampling::Instant,
        };
        let station = Station {
            record: Record {
                quantities,
                timeline,
                sampling,
                interval_hours: 24.0,
            },
            columns,
            place: None,
        };
        Ok(Some(station.into()))
    }
}
