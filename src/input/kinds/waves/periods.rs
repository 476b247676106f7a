//! Finds the wave periods, and tells of which kind each is.

use std::cmp::Reverse;

use super::{FREQUENCY, PERIOD, WaveKeys, meanings};
use crate::error::Result;
use crate::input::catalog::{Catalog, Description, FileVariable, KnownNames};
use crate::input::field::Field;
use crate::input::series::Formula;
use crate::input::units::Unit;
use crate::record::{PeriodKind, Quantity};
use crate::resource::wave::wave_period;
use crate::text::notices;

notices! {
    fn period_kind_by_standard_name(variable: &str, description: &str) -> Assumption {
        en: "the name of `{variable}` suggests another kind of period than its {description}, \
             which is followed. If that is wrong, add `period` and `period_kind` to this input",
        es: "el nombre de `{variable}` sugiere otro tipo de periodo que su {description}, que es \
             el que se sigue. Si es incorrecto, añada `period` y `period_kind` a este insumo",
    }
}

/// The ways in which files name one kind of period.
struct PeriodNames {
    kind: PeriodKind,
    known: KnownNames,
    /// A standard name or a long name with one of these phrases states this kind.
    phrases: &'static [&'static str],
}

// GDAL knows these periods of ECMWF's GRIB 1 only by their numbers.
const GRIB_1_MP1: &str = "var220 of table 140 of center ECMWF";
const GRIB_1_MP2: &str = "var221 of table 140 of center ECMWF";

/// The periods are in the order in which they are preferred. ERA5 calls its energy period a mean
/// period.
static PERIODS: [PeriodNames; 4] = [
    PeriodNames {
        kind: PeriodKind::Te,
        known: KnownNames {
            names: &["mwp", "VTM10", "t0m1", "te"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 inverse_frequency_moment",
            ],
            meaning: Some(&meanings::PERIOD),
        },
        phrases: &[
            "inverse_frequency_moment",
            "energy_period",
            "t0m1",
            "tm_10",
            "tm_1_0",
        ],
    },
    PeriodNames {
        kind: PeriodKind::Tp,
        known: KnownNames {
            names: &["pp1d", "VTPK", "tp", "PWPER", "PERPW", "fp"],
            standard_names: &["sea_surface_wave_period_at_variance_spectral_density_maximum"],
            meaning: Some(&meanings::PERIOD),
        },
        phrases: &["density_maximum", "peak", "dominant", "pico"],
    },
    PeriodNames {
        kind: PeriodKind::Tm01,
        known: KnownNames {
            // The inverse of the mean frequency is m0/m1. ECMWF writes its `mp1` as `IMWF`.
            names: &["mp1", "t01", "VTM01", "tm01", "IMWF", GRIB_1_MP1],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 first_frequency_moment",
            ],
            meaning: Some(&meanings::PERIOD),
        },
        phrases: &["first_frequency_moment", "first_moment", "tm01", "t01"],
    },
    PeriodNames {
        kind: PeriodKind::Tm02,
        known: KnownNames {
            names: &["mp2", "VTM02", "t02", "tm02", "MZWPER", GRIB_1_MP2],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 second_frequency_moment",
            ],
            meaning: Some(&meanings::PERIOD),
        },
        phrases: &[
            "second_frequency_moment",
            "second_moment",
            "zero_crossing",
            "zero_upcrossing",
            "zero_up_crossing",
            "tm02",
            "t02",
            "tz",
        ],
    },
];

/// GRIB 2's table calls this a mean period, and WAVEWATCH III stores the peak period in it.
const GRIB_PRIMARY_PERIOD: &str = "PERPW";

const KINDS_TO_CHOOSE: &str = "`period_kind = \"te\"` (energy), \"tp\" (peak), \"tm01\" (mean) or \
                               \"tm02\" (zero-crossing)";

/// One kind of period, from each file that has it.
pub(super) struct PeriodVariable {
    pub(super) kind: PeriodKind,
    members: Vec<FileVariable>,
}

/// The names that stand for any period in telling a period from other quantities.
fn any_period() -> &'static KnownNames {
    &PERIODS[0].known
}

/// The period that the user named, or else those that the files have, with the best first.
pub(super) fn find(catalog: &Catalog, keys: &WaveKeys) -> Result<Vec<PeriodVariable>> {
    if let Some(members) = catalog.given("period", &keys.period, any_period())? {
        let kind = given_kind(catalog, &members[0], keys.period_kind)?;
        return Ok(vec![PeriodVariable { kind, members }]);
    }

    let mut periods = Vec::new();
    for PeriodNames { kind, known, .. } in &PERIODS {
        if keys.period_kind.is_some_and(|stated| stated != *kind) {
            continue;
        }
        let rank = |member: &FileVariable| {
            let rank = known.rank(member.variable()).unwrap_or(known.names.len());
            (is_candidate(member) && likeliest_kind(member) == Some(*kind)).then_some(rank)
        };
        if let Some(members) = catalog.best("period", known, rank)? {
            for member in &members {
                check_kind(catalog, member, *kind)?;
            }
            periods.push(PeriodVariable {
                kind: *kind,
                members,
            });
        }
    }
    if periods.is_empty() {
        refuse_contradicted(catalog)?;
    }
    // Where the files differ in what they offer, the kind that most of them have comes first.
    periods.sort_by_key(|period| Reverse(period.members.len()));
    Ok(periods)
}

/// Whether a variable has the short name or the standard name of a period.
fn is_candidate(member: &FileVariable) -> bool {
    // ERA5 has a `tp` too, which is the total precipitation in metres.
    kind_by_name(member).is_some() && !member.is_in(Unit::Metre)
}

/// Fails if a variable is named as a period, and described as something else.
fn refuse_contradicted(catalog: &Catalog) -> Result<()> {
    for member in catalog.members().filter(is_candidate) {
        if let Some(description) = any_period().objection(member.variable()) {
            let line = format!("`period = \"{}\"`", member.variable().name);
            return Err(member.contradicted(&description, &line));
        }
    }
    Ok(())
}

/// The kind of a period that the user has named. It is never guessed.
fn given_kind(
    catalog: &Catalog,
    member: &FileVariable,
    stated: Option<PeriodKind>,
) -> Result<PeriodKind> {
    if let Some(stated) = stated {
        if let Some(description) = stating_another(member, stated) {
            catalog.note_overruled(member, &description);
        }
        return Ok(stated);
    }
    let Some(kind) = likeliest_kind(member) else {
        return Err(member.error(format!(
            "it is not known which period this is, and power differs by up to 30 % between them. \
             Add {KINDS_TO_CHOOSE} to this input"
        )));
    };
    check_kind(catalog, member, kind)?;
    Ok(kind)
}

/// The kind that a variable's standard name states, or else its short name.
fn likeliest_kind(member: &FileVariable) -> Option<PeriodKind> {
    match standard_kind(member) {
        Some((kind, _)) => Some(kind),
        None => kind_by_name(member),
    }
}

fn standard_kind(member: &FileVariable) -> Option<(PeriodKind, Description)> {
    let descriptions = Description::all_of(member.variable());
    let standard_name = descriptions.into_iter().find(|it| it.is_standard_name())?;
    Some((kind_stated_by(&standard_name)?, standard_name))
}

/// The kind of the list that holds a variable's short name, or else its standard name.
fn kind_by_name(member: &FileVariable) -> Option<PeriodKind> {
    let variable = member.variable();
    let has_short_name = |period: &&PeriodNames| {
        let rank = period.known.rank(variable);
        rank.is_some_and(|rank| rank < period.known.names.len())
    };
    let by_short_name = PERIODS.iter().find(has_short_name);
    let period = by_short_name.or_else(|| PERIODS.iter().find(|it| it.known.matches(variable)))?;
    Some(period.kind)
}

/// The kind that a text states, if it states exactly one.
fn kind_stated_by(description: &Description) -> Option<PeriodKind> {
    let mut stated = PERIODS.iter().filter(|it| description.says(it.phrases));
    let first = stated.next()?;
    stated.next().is_none().then_some(first.kind)
}

/// The standard name or long name by which a period is not of this `kind`.
fn stating_another(member: &FileVariable, kind: PeriodKind) -> Option<Description> {
    let variable = member.variable();
    let excludes_a_mean = kind == PeriodKind::Tp
        && standard_kind(member).is_none()
        && !variable.name.eq_ignore_ascii_case(GRIB_PRIMARY_PERIOD);
    let mut descriptions = Description::all_of(variable).into_iter();
    descriptions.find(|description| match kind_stated_by(description) {
        Some(stated) => stated != kind,
        None => excludes_a_mean && description.says(&["mean_period", "mean_wave_period"]),
    })
}

/// Fails if a period is described as of another `kind`, and notes an overruled short name.
fn check_kind(catalog: &Catalog, member: &FileVariable, kind: PeriodKind) -> Result<()> {
    let name = &member.variable().name;
    if let Some(description) = stating_another(member, kind) {
        return Err(member.error(format!(
            "its name and its {description} disagree on which period it is. Add `period = \
             \"{name}\"` and {KINDS_TO_CHOOSE} to this input"
        )));
    }
    if kind_by_name(member).is_some_and(|by_name| by_name != kind)
        && let Some((_, standard_name)) = standard_kind(member)
    {
        let standard_name = standard_name.to_string();
        catalog.note(period_kind_by_standard_name(name, &standard_name));
    }
    Ok(())
}

impl PeriodVariable {
    /// WAVEWATCH III stores the peak as a frequency, whose reciprocal is the period.
    pub(super) fn read(self, catalog: &Catalog) -> Result<(Quantity, Formula)> {
        let variable = self.members[0].variable();
        let is_frequency = match &variable.units {
            Some(units) => Unit::Hertz.conversion_from(units).is_some(),
            None => variable.name == "fp",
        };
        let formula = if is_frequency {
            Formula::Reciprocal(Field::secondary(catalog, self.members, FREQUENCY)?)
        } else {
            Formula::Plain(Field::secondary(catalog, self.members, PERIOD)?)
        };
        Ok((wave_period(self.kind), formula))
    }
}
