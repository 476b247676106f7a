//! From the contents of a series' files to its station, with what was assumed on the way.

use std::path::PathBuf;

use super::contents::Contents;
use super::provider::{ProviderSeries, is_same_place};
use super::{Origin, Station, parse_table};
use crate::error::Result;
use crate::input::InputSpec;
use crate::input::kinds::SeriesKind;
use crate::resource::solar::SOLAR;
use crate::text::{Notice, notices};

notices! {
    fn series_key_unused(key: &str) -> Caveat {
        en: "`{key}` applies to grids only. In the series of one place, the names of the columns \
             say what each holds and in which unit",
        es: "`{key}` solo se aplica a mallas. En la serie de un solo lugar, los nombres de las \
             columnas indican qué contiene cada una y en qué unidad",
    }

    fn series_clock_assumed(offset_hours: f64) -> Assumption {
        en: "the file does not name its clock, which is taken to be {offset_hours} h from UTC. If \
             it is not, add `utc_offset_hours` to this input",
        es: "el archivo no indica su horario, y se supone que difiere {offset_hours} h de UTC. Si \
             no es así, añada `utc_offset_hours` a este insumo",
    }

    fn series_clock_overruled(stated_hours: f64, own_hours: f64) -> Caveat {
        en: "`utc_offset_hours` is {stated_hours}, and is used, but the provider's clock is \
             {own_hours} h from UTC. Remove the key unless the times were changed",
        es: "`utc_offset_hours` es {stated_hours}, y se usa, pero el horario del proveedor difiere \
             {own_hours} h de UTC. Quite la clave, salvo que se hayan cambiado las horas",
    }

    fn series_place_overruled(lon: f64, lat: f64) -> Caveat {
        en: "`at` is used, but the file says that it is the series of [{lon}, {lat}]. Remove the \
             key unless the file is wrong",
        es: "se usa `at`, pero el archivo indica que es la serie de [{lon}, {lat}]. Quite la \
             clave, salvo que el archivo esté equivocado",
    }
}

/// The keys of the kinds of input that choose or describe a grid's variables.
const VARIABLE_KEYS: [&str; 10] = [
    "hs",
    "period",
    "period_kind",
    "direction",
    "u",
    "v",
    "speed",
    "ghi",
    "dni",
    "direct",
];

/// A station, and what the user should know of how it was read.
pub(crate) struct Reading {
    pub(crate) station: Station,
    pub(crate) notices: Vec<Notice>,
}

impl From<Station> for Reading {
    fn from(station: Station) -> Self {
        Self {
            station,
            notices: Vec::new(),
        }
    }
}

impl Reading {
    /// Reads `paths`. The result is `None` if they do not hold enough for `kind`.
    pub(in crate::input) fn of_files(
        paths: &[PathBuf],
        kind: &SeriesKind,
        spec: &InputSpec,
    ) -> Result<Option<Self>> {
        let contents = Contents::of_files(paths, spec.layer.as_deref())?;
        let more = if paths.len() > 1 { " and others" } else { "" };
        let name = format!("{}{more}", paths[0].display());
        Self::of(&name, &contents, kind, spec)
    }

    pub(super) fn of(
        name: &str,
        contents: &Contents,
        kind: &SeriesKind,
        spec: &InputSpec,
    ) -> Result<Option<Self>> {
        let mut notices = unused_keys(spec);
        let station = match contents {
            Contents::Typed(text) => {
                let table = parse_table(name, text)?;
                Station::from_table(&table, kind, spec, Origin::Typed, &mut notices)?
            }
            Contents::Provided(series) => {
                let Some(text) = series.table_for(kind, spec, &mut notices) else {
                    return Ok(None);
                };
                let spec = completed_by(series, kind, spec, &mut notices);
                let table = parse_table(name, &text)?;
                Station::from_table(&table, kind, &spec, Origin::Provided, &mut notices)?
            }
        };
        Ok(station.map(|station| Self { station, notices }))
    }
}

fn unused_keys(spec: &InputSpec) -> Vec<Notice> {
    let mut keys = Vec::new();
    keys.extend(spec.units.as_ref().map(|_| "units"));
    keys.extend(spec.variable.as_ref().map(|_| "variable"));
    keys.extend(
        VARIABLE_KEYS
            .iter()
            .filter(|key| spec.own_keys.contains_key(**key)),
    );
    keys.into_iter().map(series_key_unused).collect()
}

/// The user's `spec`, with whatever it leaves open taken from the provider's file.
fn completed_by(
    series: &ProviderSeries,
    kind: &SeriesKind,
    spec: &InputSpec,
    notices: &mut Vec<Notice>,
) -> InputSpec {
    let own_hours = series.utc_offset_hours;
    notices.extend(series.notices.iter().cloned());
    match spec.utc_offset_hours {
        None if series.is_clock_assumed => notices.push(series_clock_assumed(own_hours)),
        Some(stated_hours) if stated_hours != own_hours && !series.is_clock_assumed => {
            notices.push(series_clock_overruled(stated_hours, own_hours));
        }
        _ => {}
    }
    if let (Some(stated), Some([lon, lat])) = (spec.at, series.place)
        && !is_same_place(stated, [lon, lat])
    {
        notices.push(series_place_overruled(lon, lat));
    }

    let mut spec = spec.clone();
    spec.at = spec.at.or(series.place);
    spec.utc_offset_hours = spec.utc_offset_hours.or(Some(own_hours));
    spec.sampling = spec.sampling.or(series.sampling);
    if series.is_stamped_at_start && kind.source == SOLAR {
        spec.own_keys.entry("stamp").or_insert("start".into());
    }
    spec
}
