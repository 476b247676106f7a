//! Outages: times at which a gridded series holds zeros, or one map again and again, in place of
//! its values.
//!
//! A failed download or a model's restart leaves them anywhere in a record, so they are looked for
//! while it is read. A made-up calm and sea ice look the same, so the values are kept and the
//! reader is warned.

mod search;

pub(super) use search::OutageSearch;
use serde::{Deserialize, Serialize};

use crate::input::Series;
use crate::text::{Notice, notices};

notices! {
    fn zeros_in_time(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "it holds exactly 0 for {percent:.0} % of the time at {place}, first at {first} and \
             last at {last}, for a day or more at a stretch. The zeros count as true values, \
             and lower the means. If they stand for missing data, remove those steps from the \
             files, or add `missing_value = 0` to this input; a node that then lacks a fifth of \
             the record has no data",
        es: "vale exactamente 0 el {percent:.0} % del tiempo en {place}, por primera vez en \
             {first} y por última en {last}, durante un día o más seguido. Los ceros \
             cuentan como valores reales y bajan los promedios. Si representan datos faltantes, \
             quite esos pasos de los archivos o añada `missing_value = 0` a este insumo; un nodo \
             al que entonces le falte una quinta parte del registro queda sin datos",
    }

    fn zeros_at_midday(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "it holds exactly 0 for {percent:.0} % of the time around noon at {place}, first at \
             {first} and last at {last}. No sky is that dark, but the zeros count as true values, \
             and lower the totals. Remove those days from the files, or download them again",
        es: "vale exactamente 0 el {percent:.0} % del tiempo en torno al mediodía en {place}, por \
             primera vez en {first} y por última en {last}. Ningún cielo es tan oscuro, pero los \
             ceros cuentan como valores reales y bajan los totales. Quite esos días de los \
             archivos o descárguelos de nuevo",
    }

    fn zero_wave_periods(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "its period is exactly 0 for {percent:.0} % of the time at {place}, first at {first} \
             and last at {last}. Those steps are left out as missing, and a node that lacks a \
             tenth of the record has no data. If they are sea ice or calm, give them a height of \
             0 and any period above 0",
        es: "su periodo vale exactamente 0 el {percent:.0} % del tiempo en {place}, por primera \
             vez en {first} y por última en {last}. Esos pasos se omiten como faltantes, y un \
             nodo al que le falte una décima parte del registro queda sin datos. Si son hielo \
             marino o calma, deles una altura de 0 y cualquier periodo mayor que 0",
    }

    fn values_stuck_in_time(percent: f32, place: &str, first: &str, last: &str) -> Caveat {
        en: "it is stuck at one value for {percent:.0} % of the time at {place}, from {first} to \
             {last}, and varies otherwise. Those steps count as true values. If a step was copied \
             to fill a gap, remove the copies from the files",
        es: "queda fijo en un valor el {percent:.0} % del tiempo en {place}, de {first} a {last}, \
             y varía el resto del tiempo. Esos pasos cuentan como valores reales. Si se copió un \
             paso para llenar un hueco, quite las copias de los archivos",
    }
}

/// What an outage looks like. Where two coincide, the later one in this list says more.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
enum Symptom {
    Stuck,
    Zeros,
    /// Sunshine has true zeros at night, so only the middle of the day is judged.
    DarkNoons,
    /// A sea state without a period is skipped, whatever its height.
    ZeroPeriods,
}

/// The node of an input that is out for the longest, and when.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outage {
    symptom: Symptom,
    share: f32,
    lon: f64,
    lat: f64,
    first_step: usize,
    last_step: usize,
}

impl Outage {
    /// The longer of two. A tie goes by place, so that the order of the search does not matter.
    pub(crate) fn longer(self, other: Self) -> Self {
        let rank = |outage: &Self| (outage.share, outage.symptom, -outage.lat, -outage.lon);
        if rank(&other) > rank(&self) {
            other
        } else {
            self
        }
    }

    /// The warning, for the `series` in which it was found.
    pub(crate) fn notice(&self, series: &Series) -> Notice {
        let place = format!("{:.3},{:.3}", self.lon, self.lat);
        let first = series.describe_step(self.first_step);
        let last = series.describe_step(self.last_step);
        let notice = match self.symptom {
            Symptom::Stuck => values_stuck_in_time,
            Symptom::Zeros => zeros_in_time,
            Symptom::DarkNoons => zeros_at_midday,
            Symptom::ZeroPeriods => zero_wave_periods,
        };
        notice(100.0 * self.share, &place, &first, &last)
    }
}
