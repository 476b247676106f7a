//! Wind against PySAM, windpowerlib, SciPy, NRWAL and Ángeles Pérez (2023).

use crate::Result;
use crate::page::{Page, peer, printed};
use crate::source::{Plant, reference, row, rows};

/// NRWAL's factor from 2015 to 2022 dollars, over the kW of its farm.
const TO_2022_USD_PER_KW: f64 = 1.25 / 600_000.0;

fn against_peers(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for turbine in ["iea_3p4mw", "iea_15mw"] {
        for (program, kind, corrected) in [
            ("windpowerlib", "uncorrected", false),
            ("PySAM", "density_corrected", true),
        ] {
            let theirs = row(
                "wind/series_expected_summary",
                "quantity",
                &format!("{turbine}_gross_cf_{kind}"),
            )?;
            let series = reference("wind/series_input");
            let farm = Plant::new(
                "wind",
                &format!(
                    "turbine = '{turbine}'\n\
                     series = {series:?}\n\
                     density_correction = {corrected}"
                ),
            )?;
            let air = if corrected { "its own" } else { "standard" };
            let what =
                format!("{program}: capacity factor of `{turbine}` over 120 hours, in {air} air");
            table.push(peer(
                what,
                theirs.get("value")?,
                farm.get("gross_capacity_factor")?,
                5,
            ));
        }
    }

    for case in rows("wind/expected_weibull_aep")?
        .iter()
        .filter(|case| case.text("c_hub_m_s") == "7")
    {
        let turbine = case.text("turbine");
        let shape = case.text("k");
        let wind = format!(
            "turbine = '{turbine}'\n\
             weibull_k = {shape}\n\
             weibull_c_m_s = 7\n\
             density_correction = false"
        );
        let what = format!("SciPy: capacity factor of `{turbine}` at k = {shape}, c = 7 m/s");
        table.push(peer(
            what,
            case.get("gross_cf")?,
            Plant::new("wind", &wind)?.get("gross_capacity_factor")?,
            5,
        ));
    }

    for case in rows("wind/expected_offshore_cost")? {
        let kind = case.text("substructure_type");
        let depth = case.text("depth_m");
        let shore = case.text("shore_km");
        let mut site = format!(
            "max_fixed_depth_m = {}\n",
            if kind == "fixed" { depth } else { "0" }
        );
        for (key, name) in [
            ("depth_m", "depth_m"),
            ("distance_to_shore_km", "shore_km"),
            ("distance_to_port_km", "port_km"),
            ("mean_hs_m", "hs_mean_m"),
            ("weather_downtime", "weather_downtime_frac"),
            ("onshore_spur_km", "onshore_spur_km"),
        ] {
            site += &format!("{key} = {}\n", case.text(name));
        }
        let farm = Plant::new(
            "wind",
            &format!(
                "{site}weibull_c_m_s = 10\n\
                 capex_multiplier = 1\n\
                 finance.price_year = 2022"
            ),
        )?;
        let what = format!(
            "NRWAL: {kind}, {depth} m deep, {shore} km from shore and {} from port, USD/kW",
            case.text("port_km")
        );
        table.push(peer(
            what,
            TO_2022_USD_PER_KW * case.get("capex_usd2015")?,
            farm.get("unit_capex_usd_per_kw")?,
            1,
        ));
    }

    page.text(
        "[`wind`](models/wind.md) against windpowerlib 0.2.2, \
        PySAM 7.1.1, SciPy's quadrature and NRWAL 0.0.11. Capacity
        factors are gross. Offshore costs are in 2022 dollars, with `capex_multiplier = 1`.",
    );
    page.comparisons(&table);
    Ok(())
}

pub(crate) fn section(page: &mut Page) -> Result {
    against_peers(page)?;
    let angeles =
        |settings: &str| Plant::new("wind", &format!("preset = 'angeles-2023'\n{settings}"));
    let print = |case: &str, name: &str| {
        row("wind/thesis_contract_cases", "case", case)?.get(&format!("printed_{name}"))
    };
    let matched = angeles("")?;
    let mut table = Vec::new();
    for (what, name, found, decimals) in [
        (
            "payback, years",
            "payback_yr",
            matched.get("payback_years")?,
            2,
        ),
        (
            "discounted payback, years",
            "disc_payback_yr",
            matched.get("discounted_payback_years")?,
            2,
        ),
        (
            "net present cost, million USD",
            "npc_musd",
            -matched.get("npv_usd")? / 1e6,
            3,
        ),
    ] {
        table.push(printed(
            format!("Matched load: {what}"),
            print("net_metering_matched", name)?,
            found,
            decimals,
        ));
    }

    let sold = "kind = 'total_sale'";
    let campus = "\
        self_consumption_share = 0.37297\n\
        load_mwh_per_year = 500.63\n\
        charge_residual_load = true";

    for (what, case, contract) in [
        ("Matched load", "net_metering_matched", ""),
        ("Total sale", "total_sale", sold),
        (
            "Total sale with certificates",
            "total_sale_cel",
            "kind = 'total_sale'\ncertificate_usd_per_mwh = 10",
        ),
        ("Net metering of the campus", "net_metering_campus", campus),
        (
            "Net billing",
            "net_billing_30pct",
            "kind = 'net_billing'\n\
             load_mwh_per_year = 147.91\n\
             charge_residual_load = true",
        ),
    ] {
        let found = 100.0 * angeles(&format!("[contract]\n{contract}"))?.get("roi")?;
        table.push(printed(
            format!("{what}: yearly return, %"),
            print(case, "roi_pct")?,
            found,
            3,
        ));
    }

    let sale = angeles(&format!("[contract]\n{sold}"))?;
    let by_numpy = row("wind/thesis_contract_cases", "case", "total_sale")?.get("irr_pct")?;
    table.extend([
        printed(
            "Total sale: IRR, %",
            print("total_sale", "irr_pct")?,
            100.0 * sale.get("irr")?,
            3,
        )
        .and_peer(by_numpy),
        printed(
            "Total sale: break-even cost, USD/kW",
            3000.0,
            sale.get("break_even_capex_usd_per_kw")?,
            0,
        ),
        printed(
            "Matched load: break-even cost, USD/kW",
            5620.0,
            matched.get("break_even_capex_usd_per_kw")?,
            0,
        ),
    ]);
    page.text(
        "The Enair 200L farm of Ángeles Pérez (2023) at Juchitán, in 2022 dollars. The peer is \
         numpy-financial 1.0.0.",
    );
    page.comparisons(&table);
    page.text(
        "**Inferred.** The thesis's hourly prices are not printed; \
        flat prices of 58.9 and 110.5 USD/MWh reproduce its tables.
        Its finance uses 80 % of the energy that it prints, without \
        saying so. That energy is an input above, so the rows test
        the finance and not the yield.",
    );

    let mut yields = Vec::new();
    for farm in rows("wind/thesis_farms")? {
        let turbine = farm.text("turbine");
        let plant = angeles(&format!(
            "turbine = '{turbine}'\n\
             weibull_k = 1.7929\n\
             weibull_c_m_s = 8.1639\n\
             wind_height_m = 20"
        ))?;
        let gross_mwh = 8.76 * plant.get("capacity_kw")? * plant.get("gross_capacity_factor")?;
        let row = printed(
            format!("`{turbine}` farm, gross MWh/year"),
            farm.get("certe_gross_mwh")?,
            gross_mwh,
            0,
        );
        yields.push(row.and_peer(farm.get("wasp_gross_mwh")?));
    }

    page.text(
        "**Not reproduced.** None of its yearly energies. Its power \
        curves exist only as figures, and the Enair curves here are
        stand-ins. Below, seascreen uses the mast's Weibull \
        fit, and the peer is the thesis's own run of WAsP.",
    );
    page.comparisons(&yields);
    Ok(())
}
