//! The notice of what the latest version of the pipeline would change in an earlier one.

use super::{Plan, nearshore};
use crate::pipeline::Version;
use crate::plant::{ConfiguredPlant, Product, WindSiting};
use crate::resource::wind::WIND;
use crate::text::{Figure, Impact, Notice, TextBuf, notices, text};

notices! {
    fn pipeline_version_earlier(version: u32, latest: u32, changes: TextBuf) -> Assumption {
        en: "this pipeline keeps the defaults of version {version}. With `version = {latest}`, \
             and unless you set otherwise, {changes}",
        es: "este archivo conserva los valores predeterminados de la versión {version}. Con \
             `version = {latest}`, y salvo que indique otra cosa, {changes}",
    }
}

/// It names only the changes that bear on the plan's own plants.
pub(super) fn notice(plan: &Plan) -> Option<Notice> {
    let version = plan.pipeline.version;
    let latest = Version::latest();
    if version.number == latest.number {
        return None;
    }

    let plants = || plan.plants.iter().map(|planned| &planned.plant);
    let is_wind_farm = |plant: &&ConfiguredPlant| plant.traits.weather == Some(WIND);
    let siting = latest.siting;
    let mut changes = Vec::new();
    if plants().filter(is_wind_farm).any(|farm| !farm.is_on_land()) {
        changes.extend(of_offshore_wind(&siting.offshore_wind));
    }
    if plants().filter(is_wind_farm).any(|farm| farm.is_on_land()) {
        changes.extend(of_onshore_wind(&siting.onshore_wind, &siting.small_wind));
    }
    if nearshore::awaits_upgrade(plan) {
        changes.push(text!(
            "waves would be traced to each cell, so that islands and headlands shelter it",
            "el oleaje se propagaría hasta cada celda, con el abrigo de islas y cabos",
        ));
    }
    let changes_totals = !changes.is_empty();

    if let Some(max_cost) = siting.max_lcoe_usd_per_mwh
        && plants().any(|plant| plant.traits.product == Product::Electricity)
    {
        changes.push(text!(
            "electricity above {cost} USD/MWh would be too costly",
            "la electricidad de más de {cost} USD/MWh sería demasiado cara",
            cost = Figure(max_cost),
        ));
    }
    if plan.competitors_in(latest).len() < plan.competitors().len() {
        changes.push(text!(
            "best_technology.tif would count the plants of one technology as one",
            "best_technology.tif contaría como una sola las plantas de una misma tecnología",
        ));
    }
    changes.push(text!(
        "the hazard of tropical cyclones would always be mapped",
        "siempre se cartografiaría el peligro por ciclones tropicales",
    ));

    let changes = TextBuf::join(&changes, "; ");
    let mut notice = pipeline_version_earlier(version.number, latest.number, changes);
    // The rules on wind farms often shrink a total several times, and shelter halves a bay's waves.
    if changes_totals {
        notice.impact = Impact::Caveat;
    }
    Some(notice)
}

fn of_offshore_wind(siting: &WindSiting) -> Option<TextBuf> {
    Some(text!(
        "offshore wind would need {speed} m/s at 100 m, {depth} m of depth and {distance} km from \
         shore, at {density} MW/km²",
        "la eólica marina necesitaría {speed} m/s a 100 m, {depth} m de profundidad y {distance} \
         km hasta la costa, con {density} MW/km²",
        speed = siting.min_speed_100m_m_s?,
        depth = siting.min_depth_m?,
        distance = siting.min_distance_km?,
        density = siting.density_mw_per_km2?,
    ))
}

fn of_onshore_wind(utility: &WindSiting, small: &WindSiting) -> Option<TextBuf> {
    Some(text!(
        "onshore wind would need {speed} m/s at 100 m, or {small} m/s at a small turbine's hub",
        "la eólica terrestre necesitaría {speed} m/s a 100 m, o {small} m/s en el buje de una \
         turbina pequeña",
        speed = utility.min_speed_100m_m_s?,
        small = small.min_hub_speed_m_s?,
    ))
}
