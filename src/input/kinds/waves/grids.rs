//! Finds the waves in ERA5, Copernicus Marine and WAVEWATCH III.

use std::cmp::Reverse;

use super::{DEPTH, DIRECTION, FLUX, FREQUENCY, HEIGHT, PERIOD, WaveKeys};
use crate::error::Result;
use crate::input::catalog::{Catalog, FileVariable, KnownNames};
use crate::input::field::Field;
use crate::input::series::{Formula, Recognised};
use crate::input::units::Unit;
use crate::record::{PeriodKind, Quantity, Sampling};
use crate::resource::wave::{MODEL_DEPTH, WAVE_DIRECTION, WAVE_FLUX, WAVE_HEIGHT, wave_period};

const HEIGHT_NAMES: KnownNames = KnownNames {
    names: &["swh", "VHM0", "hs", "HTSGW", "hm0", "WaveHeight"],
    standard_names: &["sea_surface_wave_significant_height"],
};

/// The periods are in the order in which they are preferred. ERA5 calls its energy period a mean
/// period.
const PERIODS: [(PeriodKind, KnownNames); 4] = [
    (
        PeriodKind::Te,
        KnownNames {
            names: &["mwp", "VTM10", "t0m1", "te"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 inverse_frequency_moment",
            ],
        },
    ),
    (
        PeriodKind::Tp,
        KnownNames {
            names: &["pp1d", "VTPK", "tp", "PERPW", "fp"],
            standard_names: &["sea_surface_wave_period_at_variance_spectral_density_maximum"],
        },
    ),
    (
        PeriodKind::Tm01,
        KnownNames {
            names: &["mp1", "t01", "VTM01", "tm01"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 first_frequency_moment",
            ],
        },
    ),
    (
        PeriodKind::Tm02,
        KnownNames {
            names: &["mp2", "VTM02", "t02", "tm02"],
            standard_names: &[
                "sea_surface_wave_mean_period_from_variance_spectral_density_\
                 second_frequency_moment",
            ],
        },
    ),
];

const DIRECTION_NAMES: KnownNames = KnownNames {
    names: &["mwd", "VMDR", "dir", "DIRPW"],
    standard_names: &["sea_surface_wave_from_direction"],
};
const FLUX_NAMES: KnownNames = KnownNames {
    names: &["cge"],
    standard_names: &[],
};
const DEPTH_NAMES: KnownNames = KnownNames {
    names: &["dpt", "wmb"],
    standard_names: &[],
};

/// One kind of period, from each file that has it.
struct PeriodVariable {
    kind: PeriodKind,
    members: Vec<FileVariable>,
}

pub(super) fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let keys: WaveKeys = catalog.spec.own()?;
    let given_height = if keys.hs.is_some() {
        &keys.hs
    } else {
        &catalog.spec.variable
    };
    let Some(height) = catalog.find("hs", given_height, &HEIGHT_NAMES)? else {
        return Err(catalog.missing(
            "significant wave height",
            "Name it by adding `hs = \"…\"` to this input",
        ));
    };
    let height = Field::main(catalog, height, HEIGHT)?;

    let mut periods = find_periods(catalog, &keys)?.into_iter();
    let Some(period) = periods.next() else {
        return Err(catalog.missing(
            "wave period of a known kind",
            "Wave power needs one. Name it by adding `period = \"…\"` and `period_kind = \"te\"` \
             (or \"tp\", \"tm01\", \"tm02\") to this input",
        ));
    };
    let mut found = Recognised::new(vec![
        (WAVE_HEIGHT, Formula::Plain(height)),
        period.read(catalog)?,
    ]);
    found.sampling_without_time = Sampling::Instant;

    // A device whose matrix is by peak period is fed the file's own peak period.
    if let Some(peak) = periods.find(|period| period.kind == PeriodKind::Tp) {
        found.optional.push(peak.read(catalog)?);
    }
    match catalog.given("direction", &keys.direction, &DIRECTION_NAMES)? {
        Some(members) => {
            let field = Field::secondary(catalog, members, DIRECTION)?;
            found.required.push((WAVE_DIRECTION, Formula::Plain(field)));
        }
        None => found.offer(catalog, WAVE_DIRECTION, DIRECTION, &DIRECTION_NAMES),
    }
    found.offer(catalog, WAVE_FLUX, FLUX, &FLUX_NAMES);
    found.offer(catalog, MODEL_DEPTH, DEPTH, &DEPTH_NAMES);
    Ok(found)
}

/// The period that the user named, or else those that the files have, with the best first.
fn find_periods(catalog: &Catalog, keys: &WaveKeys) -> Result<Vec<PeriodVariable>> {
    let (_, energy_period_names) = &PERIODS[0];
    if let Some(members) = catalog.given("period", &keys.period, energy_period_names)? {
        let kind = match keys.period_kind {
            Some(kind) => kind,
            None => kind_by_name(&members[0])?,
        };
        return Ok(vec![PeriodVariable { kind, members }]);
    }

    let mut periods = Vec::new();
    for (kind, names) in &PERIODS {
        // ERA5 has a `tp` too, which is the total precipitation in metres.
        if let Some(members) = catalog.known("period", names)?
            && !members[0].is_in(Unit::Metre)
            && keys.period_kind.is_none_or(|stated| stated == *kind)
        {
            periods.push(PeriodVariable {
                kind: *kind,
                members,
            });
        }
    }
    // Where the files differ in what they offer, the kind that most of them have comes first.
    periods.sort_by_key(|period| Reverse(period.members.len()));
    Ok(periods)
}

/// The kind of a period by the name that its provider gives it. It is never guessed.
fn kind_by_name(member: &FileVariable) -> Result<PeriodKind> {
    match PERIODS
        .iter()
        .find(|(_, names)| names.matches(member.variable()))
    {
        Some((kind, _)) => Ok(*kind),
        None => Err(member.error(
            "it is not known which period this is, and power differs by up to 30 % between them. \
             Add `period_kind = \"te\"` (energy), \"tp\" (peak), \"tm01\" (mean) or \"tm02\" \
             (zero-crossing) to this input",
        )),
    }
}

impl PeriodVariable {
    /// WAVEWATCH III stores the peak as a frequency, whose reciprocal is the period.
    fn read(self, catalog: &Catalog) -> Result<(Quantity, Formula)> {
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
