//! Waves against MHKiT, PySAM and Sánchez Carranza (2022).

use crate::Result;
use crate::page::{Page, peer, printed};
use crate::source::{Plant, reference, rows};

fn sea(name: &str) -> String {
    let key = if name.starts_with("scatter") {
        "scatter"
    } else {
        "series"
    };
    format!("{key} = {:?}\n", reference(&format!("wave/{name}")))
}

fn against_peers(page: &mut Page) -> Result {
    let mut table = Vec::new();
    let mut largest = 0f64;
    let cases = rows("wave/expected_mhkit_flux")?;

    for case in &cases {
        let [gamma, peak, height, period, depth] =
            ["gamma", "tp_s", "hm0_m", "te_s", "depth_m"].map(|name| case.text(name));
        let state = format!(
            "resource.jonswap_gamma = {gamma}\n\
             hs_m = {height}\n\
             te_s = {period}\n\
             depth_m = {depth}"
        );
        let theirs = case.get("flux_kw_per_m")?;
        let found = Plant::new("wave", &state)?.get("wave_power_kw_per_m")?;
        largest = largest.max(100.0 * (found / theirs - 1.0).abs());
        if gamma == "3.3" && peak == "11" && ["10", "50", "4000"].contains(&depth) {
            let what = format!(
                "MHKiT: power at Hs {:.1} m, Tp {peak} s and {depth} m of depth, kW/m",
                case.get("hm0_m")?
            );
            table.push(peer(what, theirs, found, 3));
        }
    }

    let as_sam = "lookup = 'nearest'\ntransmission_loss = 0.02\n";

    for case in rows("wave/expected_pysam_energy")?
        .iter()
        .filter(|case| case.text("n_devices") == "100")
    {
        let device = case.text("device");
        let resource = case.text("resource");
        let farm = Plant::new(
            "wave",
            &format!("{as_sam}{}device = '{device}'", sea(resource)),
        )?;
        let what = format!(
            "PySAM: 100 {}, `{resource}`, MWh/year",
            device.to_uppercase()
        );
        table.push(peer(
            what,
            case.get("annual_energy_kwh")? / 1000.0,
            farm.get("energy_mwh_per_year")?,
            1,
        ));
    }

    let charged =
        "finance = { method = 'fixed_charge', fixed_charge_rate = 0.108, price_year = 2020 }";

    for (resource, theirs) in [
        ("scatter_humboldt", 909.843),
        ("scatter_todos_santos", 1908.479),
    ] {
        let lcoe = Plant::new("wave", &format!("{as_sam}{}{charged}", sea(resource)))?
            .get("lcoe_usd_per_mwh")?;
        table.push(peer(
            format!("PySAM: LCOE of 100 RM3, `{resource}`, USD/MWh"),
            theirs,
            lcoe,
            2,
        ));
    }

    page.text(
        "[`wave`](models/wave.md) against MHKiT 1.1.2 and PySAM \
        7.1.1. The PySAM rows use SAM's look-up, losses and fixed
        charge rate, and no cable.",
    );
    page.comparisons(&table);
    page.text(&format!(
        "Over all {} MHKiT cases, wave power differs by at most {largest:.3} %.",
        cases.len()
    ));
    Ok(())
}

pub(crate) fn section(page: &mut Page) -> Result {
    against_peers(page)?;
    let mut table = Vec::new();
    for farm in rows("wave/thesis_farms")? {
        let device = farm.text("device");
        let gwh = farm.get("e_max_gwh")?;
        let given = format!(
            "energy_mwh_per_year = {}\nplant_factor = {}",
            1000.0 * gwh,
            farm.get("e_produced_gwh")? / gwh
        );
        let plant = Plant::new(
            "wave",
            &format!("preset = 'sanchez-2022'\ndevice = '{device}'\n{given}"),
        )?;
        let what = format!(
            "{}, farm {}",
            if device == "aws" {
                "AWS"
            } else {
                "Wave Dragon"
            },
            farm.text("farm")
        );
        table.push(printed(
            what,
            farm.get("printed_lcoe_usd2022_per_mwh")?,
            plant.get("lcoe_usd_per_mwh")?,
            1,
        ));
    }

    page.text(
        "The sixteen farms of Sánchez Carranza (2022) in Todos Santos Bay: LCOE in 2022 USD/MWh.",
    );
    page.comparisons(&table);
    page.text(
        "**Inferred.** The thesis prints no cash flow. Mid-year \
        discounting, three years of escalation before the first, a
        ten-year tax holiday and the sharing factor on the whole cost \
        follow from its results. The 8 % share of civil works is fitted.",
    );
    page.text(
        "**Not reproduced.** Each farm's energy and plant factor are \
        inputs here: they need the thesis's nearshore wave fields
        and power matrices, which it does not tabulate. For Wave \
        Dragon farm 7 it prints a figure of farm E, and for farm 1 an
        LCOE 0.5 % above its own capacity charge.",
    );
    Ok(())
}
