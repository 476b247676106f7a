//! Finds the radiation in ERA5, MERRA-2, atlite cutouts, monthly means and the Global Solar Atlas.

use super::timing::RadiationTiming;
use super::{SolarKeys, meanings, sample};
use crate::error::{Result, ensure};
use crate::input::catalog::{Catalog, FileVariable, KnownNames};
use crate::input::kinds::air_temperature;
use crate::input::series::{Formula, Recognised};
use crate::input::spec::VariableOrFiles;
use crate::input::units::Unit;
use crate::record::{Quantity, Sampling};
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL};

const GLOBAL: KnownNames = KnownNames {
    names: &[
        "ssrd",
        "SWGDN",
        "ghi",
        "rsds",
        "SIS",
        "avg_sdswrf",
        "msdwswrf",
        "FSR",
    ],
    standard_names: &[
        "surface_downwelling_shortwave_flux_in_air",
        "surface_incoming_shortwave_flux",
    ],
    meaning: Some(&meanings::GLOBAL),
};
const DIRECT: KnownNames = KnownNames {
    names: &["fdir", "influx_direct", "SID"],
    standard_names: &[],
    meaning: Some(&meanings::DIRECT),
};
const NORMAL: KnownNames = KnownNames {
    names: &["dni"],
    standard_names: &[],
    meaning: Some(&meanings::NORMAL),
};
const DIFFUSE: KnownNames = KnownNames {
    names: &["influx_diffuse"],
    standard_names: &[],
    meaning: Some(&meanings::DIFFUSE),
};
const NET: KnownNames = KnownNames {
    names: &["ssr", "SWGNT", "rss", "msnswrf", "avg_snswrf"],
    standard_names: &["surface_net_downward_shortwave_flux"],
    meaning: None,
};

/// The layers of the Global Solar Atlas. A raster says which it is only in its file name.
const ATLAS_LAYERS: [&str; 7] = ["ghi", "dni", "dif", "gti", "pvout", "opta", "temp"];

/// One component of the radiation, and the variables that hold it.
struct Component {
    quantity: Quantity,
    members: Vec<FileVariable>,
}

pub(super) fn recognise(catalog: &Catalog) -> Result<Recognised> {
    let keys: SolarKeys = catalog.spec.own()?;
    ensure(
        catalog.spec.units.is_none() || keys.dni_units.is_none(),
        "dni_units",
        "give either it or `units`",
    )?;

    let components = find_components(catalog, &keys)?;
    let Some(first) = components.first() else {
        refuse_net_radiation(&Vec::from_iter(catalog.members()))?;
        return Err(catalog.missing(
            "downward solar radiation",
            "Name it by adding `ghi = \"…\"`, `dni = \"…\"` or `direct = \"…\"` to this input",
        ));
    };
    for component in &components {
        refuse_net_radiation(&component.members)?;
    }

    let timing = RadiationTiming::of(catalog, &keys, &first.members)?;
    let lead = first.members[0].clone();
    let mut required = Vec::new();
    for Component { quantity, members } in components {
        let field = timing.field(catalog, members)?;
        required.push((quantity, timing.formula(field)));
    }

    // An atlite cutout has no global radiation, but it has the two parts of it.
    if let [(DIRECT_HORIZONTAL, Formula::Plain(direct))] = &required[..]
        && let Some(diffuse) = catalog.known("ghi", &DIFFUSE)?
    {
        let global = Formula::Sum(direct.clone(), timing.field(catalog, diffuse)?);
        required.push((GLOBAL_HORIZONTAL, global));
    }

    let mut found = Recognised::new(required);
    found.sampling = Some(if timing.interval_hours < 24.0 {
        Sampling::Instant
    } else {
        Sampling::Mean
    });
    found.interval_hours = timing.interval_hours;
    found.shift_seconds = timing.shift_seconds;
    found.centres_on_bounds = timing.centres_on_bounds;
    let reading = timing.reading();
    found.value_check = Some(Box::new(move |series| {
        sample::check(series, &lead, &reading)
    }));
    air_temperature::offer(&mut found, catalog);
    Ok(found)
}

fn find_components(catalog: &Catalog, keys: &SolarKeys) -> Result<Vec<Component>> {
    let ghi = if keys.ghi.is_some() {
        &keys.ghi
    } else {
        &catalog.spec.variable
    };
    let mut components = Vec::new();
    for (quantity, key, given, names) in [
        (GLOBAL_HORIZONTAL, "ghi", ghi, &GLOBAL),
        (DIRECT_HORIZONTAL, "direct", &keys.direct, &DIRECT),
        (DIRECT_NORMAL, "dni", &keys.dni, &NORMAL),
    ] {
        let members = find_members(catalog, key, given, names)?;
        if !members.is_empty() {
            components.push(Component { quantity, members });
        }
    }
    Ok(components)
}

/// The variables that the user gave under `key`, or that have one of the `names`, or else the
/// atlas rasters whose file names hold `key`.
fn find_members(
    catalog: &Catalog,
    key: &str,
    given: &VariableOrFiles,
    names: &KnownNames,
) -> Result<Vec<FileVariable>> {
    // ERA5's `fsr` is a roughness length in metres, and not the radiation of the same name.
    if let Some(members) = catalog.find(key, given, names)?
        && (given.is_some() || !members[0].is_in(Unit::Metre))
    {
        for member in &members {
            refuse_other_atlas_layer(member, key)?;
        }
        return Ok(members);
    }
    Ok(catalog
        .members()
        .filter(|member| is_atlas_layer(member, key))
        .collect())
}

fn is_atlas_layer(member: &FileVariable, layer: &str) -> bool {
    let name = member.file_name();
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    member.is_band() && words.any(|word| word == layer)
}

fn refuse_other_atlas_layer(member: &FileVariable, key: &str) -> Result<()> {
    if is_atlas_layer(member, key) {
        return Ok(());
    }
    for layer in ATLAS_LAYERS {
        if is_atlas_layer(member, layer) {
            let layer = layer.to_uppercase();
            return Err(member.error(format!(
                "by its name it is the atlas's {layer}, and it is given as `{key}`. Give that \
                 layer, or rename the file"
            )));
        }
    }
    Ok(())
}

fn refuse_net_radiation(members: &[FileVariable]) -> Result<()> {
    match members.iter().find(|member| NET.matches(member.variable())) {
        Some(net) => Err(net.error(
            "it is net radiation, from which the reflected part is missing. Download the \
                 downward radiation: `ssrd` and `fdir` in ERA5",
        )),
        None => Ok(()),
    }
}
