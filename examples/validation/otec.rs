//! Each OTEC model against its source.

use crate::Result;
use crate::page::{Page, number, peer, printed};
use crate::source::{MXN_PER_USD_2023, Plant, column, row, rows};

pub(crate) fn closed(page: &mut Page) -> Result {
    let monroy = |settings: &str| {
        Plant::new(
            "otec-closed",
            &format!("preset = 'monroy-2017'\n{settings}"),
        )
    };

    // A plant whose pumps take more than it makes has no net power, so this is summed from its
    // parts.
    let balance_kw = |fluid: &str| -> Result<f64> {
        let plant = monroy(&format!("fluid = '{fluid}'\ncold_pipe_length_m = 111000"))?;
        Ok(plant.total("stages", "gross_kw")?
            - plant.total("stages", "feed_pump_kw")?
            - plant.total("seawater", "pump_kw")?)
    };
    let base = monroy("")?;
    let published = rows("otec-closed-cycle/published_results")?;
    let print = |quantity: &str, case: &str| {
        let found = published
            .iter()
            .find(|row| (row.text("quantity"), row.text("case")) == (quantity, case));
        found
            .ok_or(format!("no {quantity} of {case}"))?
            .get("printed")
    };
    let mut table = Vec::new();
    for (what, quantity, key) in [
        ("Gross power, kW", "gross", "gross_mean_kw"),
        ("Cold-water pumps, kW", "cold_pump", "cold_pump_kw"),
        ("Warm-water pumps, kW", "warm_pump", "warm_pump_kw"),
        ("Feed pumps, kW", "feed_pump", "feed_pump_kw"),
        ("Net power, kW", "net", "net_mean_kw"),
    ] {
        table.push(printed(
            what,
            print(quantity, "baseline")?,
            base.get(key)?,
            0,
        ));
    }

    for (fluid, case) in [("ammonia", "shore_pipe"), ("r134a", "shore_pipe_r134a")] {
        table.push(printed(
            format!("Net power with a 111 km pipe, {fluid}, kW"),
            print("net", case)?,
            balance_kw(fluid)?,
            0,
        ));
    }

    for (what, quantity, key, decimals) in [
        ("Capital cost, USD", "capex", "capex_usd", 0),
        ("Running cost, USD/year", "opex", "opex_usd_per_year", 0),
        ("LCOE, USD/MWh", "lcoe", "lcoe_usd_per_mwh", 1),
    ] {
        for scenario in ["optimistic", "average", "conservative"] {
            let found = monroy(&format!("scenario = '{scenario}'"))?.get(key)?;
            table.push(printed(
                format!("{what}, {scenario}"),
                print(quantity, scenario)?,
                found,
                decimals,
            ));
        }
    }

    page.text(
        "[`otec-closed`](models/otec-closed.md) against Monroy Márquez (2017), at 28 and 4 \
             °C, in 2016 dollars.",
    );
    page.comparisons(&table);
    page.text(
        "**Inferred.** The thesis's program listing is not the run \
        that it publishes. The preset takes 260 kg/s of ammonia,
        the unit costs of its Table 20, interest rates of 8, 7 and \
        6 % and a payroll of 102,192 USD, which its results imply.
        It states no price year; 2016 is assumed.",
    );
    page.text(
        "**Not reproduced.** The conservative column is 0.3 % \
        above its own inputs. The 20 MW plant that it quotes from
        Upshaw (2012) comes without inputs.",
    );
    Ok(())
}

pub(crate) fn optimised(page: &mut Page) -> Result {
    let mut table = Vec::new();
    let mut largest = 0f64;
    for case in rows("otec-design-search/cases")?
        .iter()
        .filter(|case| case.text("feasible") == "1")
    {
        let warm = case.list("warm_series_c")?;
        let cold = case.list("cold_series_c")?;
        let level = case.text("cost_level");
        let distance = case.text("distance_km");
        let plant = Plant::new(
            "otec-optimised",
            &format!(
                "preset = 'langer-2023'\ngross_kw = {}\ncost_level \
                = '{level}'\ndistance_to_shore_km = {distance}
                 warm_c = {warm:?}\ncold_c = {cold:?}",
                case.text("gross_kw")
            ),
        )?;
        let water = if warm.len() == 1 {
            format!("{}/{} °C", warm[0], cold[0])
        } else {
            "12 months".to_owned()
        };
        let what = format!(
            "{}: {} MW, {level} costs, {distance} km, {water}",
            case.text("case"),
            case.get("gross_kw")? / 1000.0
        );
        table.push(peer(
            what,
            10.0 * case.get("lcoe_usct_kwh")?,
            plant.get("lcoe_usd_per_mwh")?,
            2,
        ));
        for (theirs, key) in [
            ("net_mean_kw", "delivered_mean_kw"),
            ("capex_usd", "capex_usd"),
        ] {
            largest = largest.max((plant.get(key)? / case.get(theirs)? - 1.0).abs());
        }
    }

    page.text(
        "[`otec-optimised`](models/otec-optimised.md) against \
        pyOTEC, the program of Langer and Blok (2023), on made-up
        temperatures. The rows are LCOE in 2021 USD/MWh.",
    );
    page.comparisons(&table);
    page.text(&format!(
        "Capital cost and delivered power differ by at most \
        {largest:.0e}, relative. Nothing is inferred. Case P11, at 15 and
        8 °C, is infeasible in both programs."
    ));
    Ok(())
}

pub(crate) fn open(page: &mut Page) -> Result {
    let florido =
        |settings: &str| Plant::new("otec-open", &format!("preset = 'florido-2023'\n{settings}"));
    let plant = florido("")?;
    let mut table = Vec::new();
    for (month, name) in [(1, "January"), (9, "September")] {
        let print = row("otec-open-cycle/power_printed", "month", &month.to_string())?;
        for (what, part) in [("Gross", "gross"), ("Net", "net")] {
            let found = plant.column("operation", &format!("{part}_kw"))?[month - 1] / 1000.0;
            table.push(printed(
                format!("{what} power in {name}, MW"),
                print.get(&format!("{part}_mw"))?,
                found,
                2,
            ));
        }
    }

    let pesos = |key: &str| {
        plant
            .get(&format!("{key}_usd_per_m3"))
            .map(|usd| MXN_PER_USD_2023 * usd)
    };
    table.extend([
        printed(
            "Electricity sold, MWh/year",
            47_485.595,
            plant.get("energy_mwh_per_year")?,
            0,
        ),
        printed(
            "Water, m³/year †",
            3_683_682.872,
            plant.get("water_m3_per_year")?,
            0,
        ),
        printed(
            "Investment, million USD",
            312.12,
            plant.get("capex_usd")? / 1e6,
            2,
        ),
        printed(
            "Running cost, USD/year",
            1_069_929.0,
            plant.get("opex_usd_per_year")?,
            0,
        ),
        printed(
            "LCOE at 8.19 %, USD/MWh",
            700.0,
            plant.get("lcoe_usd_per_mwh")?,
            0,
        ),
        printed(
            "LCOE at 9.95 %, USD/MWh",
            790.0,
            florido("finance.discount_rate = 0.0995")?.get("lcoe_usd_per_mwh")?,
            0,
        ),
        printed("Cost of water, MXN/m³ †", 171.0, pesos("lcow")?, 0),
        printed(
            "The same with the electricity sold †",
            133.0,
            pesos("lcow_cogen")?,
            0,
        ),
        printed(
            "Price of water that pays debt and tax, MXN/m³ †",
            206.0,
            pesos("water_price")?,
            0,
        ),
        printed(
            "Cost of reverse osmosis, USD/m³",
            0.70,
            plant.get("polishing_cost_usd_per_m3")?,
            2,
        ),
        printed(
            "Its price with debt and tax, MXN/m³",
            14.5,
            pesos("polishing_price")?,
            1,
        ),
    ]);
    page.text(
        "[`otec-open`](models/otec-open.md) against Florido Ortega (2023), at Cozumel, in \
             2023 money.",
    );
    page.comparisons(&table);

    let hotels = rows("otec-open-cycle/hotel_demand")?;
    let capped = hotels
        .iter()
        .filter(|row| (row.text("profile"), row.text("use")) == ("capped", "total"));
    let demand_m3 = capped
        .map(|row| Ok(1000.0 * row.get("all_dam3")?))
        .collect::<Result<Vec<_>>>()?;
    let site = rows("otec-open-cycle/site_monthly")?;
    let corrected = Plant::new(
        "otec-open",
        &format!(
            "warm_c = {:?}\ncold_c = {:?}\ndistance_to_shore_km \
            = 7\ndemand.monthly_m3 = {demand_m3:?}
             finance = {{ discount_rate = 0.0819, price_year = 2023 }}",
            column(&site, "t_warm_c")?,
            column(&site, "t_cold_c")?
        ),
    )?;
    page.text(&format!(
        "† The thesis counts litres as m³. Its volume is divided \
        by 1000 here, and its prices are multiplied by 1000.
        With the electricity sold, water costs {} USD/m³ under \
        the preset, {} with the whole plant's running cost,
        and {} in the default model serving the same demand.",
        number(plant.get("lcow_cogen_usd_per_m3")?, 2),
        number(
            florido("costs.running_cost_of_one_mw = false")?.get("lcow_cogen_usd_per_m3")?,
            2
        ),
        number(corrected.get("lcow_cogen_usd_per_m3")?, 2),
    ));
    page.text(
        "**Inferred.** The warm temperatures are fitted to the \
        printed gross power, and lie about 0.5 K below those that the
        thesis lists, so the gross rows are no independent check. \
        The pump coefficients are fitted to its pump powers. The
        31-day months, the electricity prices and the yearly cash \
        flow are reconstructed from its totals, and the cost curves
        are refitted to its points.",
    );
    page.text(
        "**Not reproduced.** Its listed temperatures give 8 to 18 \
        % more gross power than it prints. Its hotel demand comes
        from a series that it does not print. The default model \
        has no outside check beyond its water properties, which are
        tested against CoolProp and IAPWS.",
    );
    Ok(())
}
