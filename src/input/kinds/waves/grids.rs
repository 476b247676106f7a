//! Finds the waves in ERA5, Copernicus Marine and WAVEWATCH III.

use std::sync::Arc;

use super::{DEPTH, DIRECTION, FLUX, HEIGHT, WaveKeys, meanings, periods};
use crate::error::{Error, Result};
use crate::input::catalog::{Catalog, Description, FileVariable, KnownNames};
use crate::input::field::Field;
use crate::input::kinds::bathymetry;
use crate::input::series::{Formula, Recognised};
use crate::input::units::{Affine, Unit};
use crate::record::{PeriodKind, Sampling};
use crate::resource::wave::{MODEL_DEPTH, WAVE_DIRECTION, WAVE_FLUX, WAVE_HEIGHT};
use crate::text::notices;

notices! {
    fn wave_direction_turned(variable: &str, description: &str) -> Assumption {
        en: "by {description}, `{variable}` is where the waves go, so it is turned by 180°",
        es: "según {description}, `{variable}` indica hacia dónde va el oleaje, así que se gira \
             180°",
    }

    fn wave_direction_unreadable(cause: &str) -> Assumption {
        en: "the wave direction is not used: {cause}",
        es: "no se usa la dirección del oleaje. La causa, en inglés: {cause}",
    }
}

const HEIGHT_NAMES: KnownNames = KnownNames {
    names: &["swh", "VHM0", "hs", "HTSGW", "hm0", "WaveHeight"],
    standard_names: &["sea_surface_wave_significant_height"],
    meaning: Some(&meanings::HEIGHT),
};

/// ECMWF, GRIB, Copernicus Marine and WAVEWATCH III give these names to the heights of partitions.
const PARTITION_HEIGHT_NAMES: KnownNames = KnownNames {
    names: &[
        "shts", "shww", "SWELL", "WVHGT", "VHM0_WW", "VHM0_SW1", "VHM0_SW2", "phs0", "phs1",
    ],
    standard_names: &[],
    meaning: None,
};

const DIRECTION_NAMES: KnownNames = KnownNames {
    names: &["mwd", "VMDR", "dir", "WWSDIR", "DIRPW"],
    standard_names: &["sea_surface_wave_from_direction"],
    meaning: Some(&meanings::DIRECTION),
};
/// These serve where the files have no direction from which the waves come.
const TO_DIRECTION_NAMES: KnownNames = KnownNames {
    names: &[],
    standard_names: &["sea_surface_wave_to_direction"],
    meaning: None,
};
const FLUX_NAMES: KnownNames = KnownNames {
    names: &["cge"],
    standard_names: &[],
    meaning: Some(&meanings::FLUX),
};
const DEPTH_NAMES: KnownNames = KnownNames {
    names: &["dpt", "wmb"],
    standard_names: &[],
    meaning: Some(&bathymetry::MEANING),
};

/// A direction that is described with one of these is where the waves go.
const GOING_TO: &[&str] = &[
    "to_direction",
    "direction_to",
    "toward",
    "towards",
    "to_which",
    "going_to",
    "travelling_to",
    "traveling_to",
    "propagating_to",
    "oceanographic_convention",
    "hacia",
];
/// One that is described with one of these is where they come from.
const COMING_FROM: &[&str] = &["from_direction", "coming_from", "from_which"];

pub(super) fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let keys: WaveKeys = catalog.spec.own()?;
    let given_height = if keys.hs.is_some() {
        &keys.hs
    } else {
        &catalog.spec.variable
    };
    let Some(height) = catalog.find("hs", given_height, &HEIGHT_NAMES)? else {
        return Err(missing_height(catalog));
    };
    let height = Field::main(catalog, height, HEIGHT)?;

    let mut periods = periods::find(catalog, &keys)?.into_iter();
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
            let field = direction_field(catalog, members)?;
            found.required.push((WAVE_DIRECTION, Formula::Plain(field)));
        }
        None => match known_direction(catalog) {
            Ok(Some(field)) => found.optional.push((WAVE_DIRECTION, Formula::Plain(field))),
            Ok(None) => {}
            Err(error) => catalog.note(wave_direction_unreadable(&error.to_string())),
        },
    }
    found.offer(catalog, WAVE_FLUX, FLUX, &FLUX_NAMES);
    found.offer(catalog, MODEL_DEPTH, DEPTH, &DEPTH_NAMES);
    Ok(found)
}

/// The error for files without a known height. It does not invite naming that of a partition.
fn missing_height(catalog: &Catalog) -> Error {
    let lengths = catalog.members().filter(|member| member.is_in(Unit::Metre));
    let (partitions, others): (Vec<_>, Vec<_>) = lengths.partition(is_partition);
    let may_be_whole = |member: &FileVariable| HEIGHT_NAMES.objection(member.variable()).is_none();
    let Some(partition) = partitions
        .first()
        .filter(|_| !others.iter().any(may_be_whole))
    else {
        return catalog.missing(
            "significant wave height",
            "Name it by adding `hs = \"…\"` to this input",
        );
    };
    let remedy = format!(
        "It has only partitions, such as `{}`: swell or wind sea alone would understate the \
         power. Download the height of combined wind waves and swell (`swh`, `HTSGW` or `VHM0`)",
        partition.variable().name
    );
    catalog.missing("significant wave height of the whole sea", &remedy)
}

fn is_partition(member: &FileVariable) -> bool {
    let variable = member.variable();
    let objection = HEIGHT_NAMES.objection(variable);
    PARTITION_HEIGHT_NAMES.matches(variable)
        || objection.is_some_and(|description| description.says(meanings::PARTITIONS))
}

fn known_direction(catalog: &Catalog) -> Result<Option<Arc<Field>>> {
    let members = match catalog.known("direction", &DIRECTION_NAMES)? {
        Some(members) => Some(members),
        None => catalog.known("direction", &TO_DIRECTION_NAMES)?,
    };
    let Some(members) = members else {
        return Ok(None);
    };
    for member in &members {
        refuse_opposite_senses(member)?;
    }
    direction_field(catalog, members).map(Some)
}

/// Fails if the standard name says that the waves come from it and the long name that they go to
/// it, or the reverse.
fn refuse_opposite_senses(member: &FileVariable) -> Result<()> {
    if let [first, second] = &senses(member)[..]
        && first.says(COMING_FROM) != second.says(COMING_FROM)
    {
        return Err(member.error(format!(
            "its {first} and its {second} disagree. To follow the first, add `direction = \"{}\"` \
             to this input",
            member.variable().name
        )));
    }
    Ok(())
}

/// The descriptions that say whether the waves come from a direction or go to it.
fn senses(member: &FileVariable) -> Vec<Description> {
    let mut descriptions = Description::all_of(member.variable());
    descriptions.retain(|description| description.says(COMING_FROM) || description.says(GOING_TO));
    descriptions
}

/// The direction from which the waves come, whichever way each file gives it.
fn direction_field(catalog: &Catalog, members: Vec<FileVariable>) -> Result<Arc<Field>> {
    const HALF_TURN: Affine = Affine {
        scale: 1.0,
        offset: 180.0,
    };

    Field::converted(catalog, members, DIRECTION, |member| {
        let to_degrees = DIRECTION.conversion(catalog, member, None)?;
        match senses(member).first() {
            Some(description) if !description.says(COMING_FROM) => {
                let name = &member.variable().name;
                catalog.note(wave_direction_turned(name, &description.to_string()));
                Ok(to_degrees.then(HALF_TURN))
            }
            _ => Ok(to_degrees),
        }
    })
}
