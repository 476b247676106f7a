//! National totals of offshore wind against the World Bank's.
//!
//! Their inputs do not ship with the project, so seascreen's totals are read from a table that
//! `make test-data` computes again and checks.

use crate::Result;
use crate::page::{Page, number};
use crate::source::{row, rows};

pub(crate) fn totals(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for zone in rows("outside/offshore_wind_by_zone")? {
        let name = zone.text("zone");
        let bank = row("outside/esmap_offshore_wind", "zone", name)?;
        let bank_gw = bank.get("fixed_gw")? + bank.get("floating_gw")?;
        let bank_km2 = bank.get("fixed_km2")? + bank.get("floating_km2")?;
        let found_gw = zone.get("capacity_gw")?;
        table.push(vec![
            name.to_owned(),
            number(bank_gw, if bank_gw < 1.0 { 2 } else { 0 }),
            number(found_gw, 0),
            number(found_gw / bank_gw, 2),
            number(zone.get("feasible_km2")? / bank_km2, 2),
        ]);
    }

    page.text(
        "Offshore wind with the defaults of pipeline version 2, beside the World Bank's technical \
        potential (ESMAP 2021).
        The inputs are ETOPO5, the Global Wind Atlas averaged to 0.25° and taken to be at 100 m, \
        and Marine Regions' zones.
        They do not ship with the project, so `make test-data` runs these rows and checks them.",
    );
    let header = [
        "Zone",
        "World Bank, GW",
        "seascreen, GW",
        "Ratio of GW",
        "Ratio of km²",
    ];
    page.table(&header, &table);
    page.list(&[
        "Both use the same atlas, 7 m/s, 1000 m of depth and 200 km. So this shows that the areas \
         are found and added up rightly, and not that so much could be built. Neither allows for \
         shipping, protected areas or cost.",
        "Two differences partly cancel. seascreen leaves out water under 10 m deep or within 5 km \
         of shore, which lowers most areas. It also takes 4 MW/km² everywhere, where the Bank \
         takes 3 below 8 m/s, which raises Mexico, Indonesia, Fiji and Honduras by about 30 %.",
        "**Kazakhstan, Azerbaijan and Turkmenistan miss wholly.** ETOPO5 has no bed for the \
         Caspian: nearly all of it is a flat -30 m, which is 2 m of water and too shallow. Use \
         GEBCO there.",
        "**El Salvador misses** a patch of 4.5 km², which is a twentieth of one cell.",
    ]);
    Ok(())
}
