//! The hazard of cyclones against a published assessment of the Gulf of Mexico.

use crate::Result;
use crate::page::{Page, peer};
use crate::source::{Plant, row};

/// Nodes along the US coast of the Gulf, from west to east.
const GULF_NODES: [(&str, [f64; 2]); 5] = [
    ("Corpus Christi", [-96.75, 27.5]),
    ("Galveston", [-94.5, 28.75]),
    ("Western Louisiana", [-92.5, 29.0]),
    ("Mississippi delta", [-89.0, 28.75]),
    ("Florida panhandle", [-86.0, 29.75]),
];

// The 10-minute winds at the hub that IEC 61400-1 builds two of its classes for.
const CLASS_I_M_S: f64 = 50.0;
const CLASS_T_M_S: f64 = 57.0;
const HUB_M: f64 = 150.0;
const SHEAR_EXPONENT: f64 = 0.11;

pub(crate) fn section(page: &mut Page) -> Result {
    page.text(
        "Mudd and Vickery (2025, Wind Energy Science 10, 2685) simulate hurricanes in the Gulf of
        Mexico with track and wind models of their own. They find the wind of IEC class I exceeded
        about every 20 to 45 years, and that of class T every 40 to 110. These are seascreen's
        return periods at 150 m, from its built-in tracks.",
    );
    let mut rows = Vec::new();
    for (name, place) in GULF_NODES {
        rows.push(vec![
            format!("{name} ({}° N, {}° W)", place[1], -place[0]),
            return_period(place, CLASS_I_M_S)?,
            return_period(place, CLASS_T_M_S)?,
        ]);
    }
    page.table(&["Place", "Class I, years", "Class T, years"], &rows);
    page.text(
        "A shorter period is a higher hazard. The places are not the study's own, and a 50-year
        wind from 45 years of storms is uncertain by about 5 m/s.",
    );

    page.text(
        "At two Mexican sites, the reference table agrees within 0.03 m/s with the peaks that
        CLIMADA 6.1.0 gives for the same storms and the same profile. That checks the arithmetic,
        and not the model.",
    );
    let mut comparisons = Vec::new();
    for name in ["Acapulco", "Cozumel"] {
        let site = row("cyclones/sites", "site", name)?;
        let place = [site.get("lon")?, site.get("lat")?];
        let found = farm(place, "cyclone_class = 'T'")?.get("cyclone_hub_wind_m_per_s")?;
        let what = format!("{name}: 50-year wind at 150 m, m/s");
        comparisons.push(peer(what, site.get("hub150_m_s")?, found, 2));
    }
    page.comparisons(&comparisons);
    Ok(())
}

fn farm([lon, lat]: [f64; 2], settings: &str) -> Result<Plant> {
    let site = format!("lon = {lon:?}\nlat = {lat:?}\nenergy_mwh_per_year = 2e6");
    Plant::new("wind", &format!("{site}\n{settings}"))
}

/// The fewest whole years whose wind at the hub exceeds `hub_m_s`, within those that a run allows.
fn return_period(place: [f64; 2], hub_m_s: f64) -> Result<String> {
    let limit_m_s = hub_m_s / (HUB_M / 10.0).powf(SHEAR_EXPONENT);
    let is_exceeded = |years: u32| -> Result<bool> {
        let settings =
            format!("max_cyclone_wind_m_s = {limit_m_s}\ncyclones.return_period_years = {years}");
        Ok(farm(place, &settings)?.0["feasible"] == false)
    };

    let mut too_few: u32 = 10;
    let mut enough = 100;
    if is_exceeded(too_few)? {
        return Ok(format!("{too_few} or less"));
    }
    if !is_exceeded(enough)? {
        return Ok(format!("over {enough}"));
    }
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        if is_exceeded(middle)? {
            enough = middle;
        } else {
            too_few = middle;
        }
    }
    Ok(enough.to_string())
}
