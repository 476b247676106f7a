//! The solar plants against their theses, pvlib and SAM.

use seascreen::finance::{Engine, Project};

use crate::Result;
use crate::page::{Page, peer, printed};
use crate::source::{MXN_PER_USD_2023, Plant, column, file, reference, row, rows};

/// The finance of the rooftop photovoltaic plant of Dimas Valle et al. (2020).
const ROOFTOP: &str = "\
    discount_rate = 0.0575\n\
    index_offset = 0\n\
    price_escalation = 0.01\n\
    opex_escalation = 0.02\n\
    degradation = 0.001";

fn trough_against_pvlib(page: &mut Page) -> Result {
    let heat = |site: &str, weather: String| -> Result<_> {
        let year = row("solar-trough/weather_annual", "site", site)?;
        let place = format!(
            "lat = {}\nlon = {}\nkettle_efficiency = 1",
            year.text("lat_deg"),
            year.text("lon_deg")
        );
        let found = Plant::new("solar-trough", &format!("{place}\n{weather}"))?
            .get("aperture_heat_kwh_per_m2_per_year")?;
        Ok((year.get("pvlib_geometry_heat_kWh_m2")?, found))
    };
    let mut table = Vec::new();
    for (site, name, hourly) in [
        (
            "greensboro",
            "Greensboro",
            Some(reference("solar-trough/greensboro_hourly")),
        ),
        ("miami", "Miami", Some(file("grids/miami_tmy.csv"))),
        ("sand_point", "Sand Point", None),
    ] {
        let mut months = rows("solar-trough/weather_monthly")?;
        months.retain(|month| month.text("site") == site);
        let monthly = |key: &str, name: &str| -> Result<String> {
            let daily: Vec<f64> = column(&months, name)?
                .iter()
                .map(|wh| wh / 1000.0)
                .collect();
            Ok(format!(
                "{key} = {daily:?}\nair_c = {:?}",
                column(&months, "t_amb_C")?
            ))
        };
        let inputs = hourly
            .map(|path| ("hourly beam", format!("series = {path:?}")))
            .into_iter()
            .chain([
                ("monthly DNI", monthly("dni_kwh_m2_day", "dni_Wh_m2_day")?),
                ("monthly GHI", monthly("ghi_kwh_m2_day", "ghi_Wh_m2_day")?),
            ]);
        for (input, weather) in inputs {
            let (theirs, found) = heat(site, weather)?;
            table.push(peer(format!("{name}, from {input}"), theirs, found, 1));
        }
    }

    page.text(
        "Heat in the oil of the default field, in kWh/m² a year, on \
        three typical years of NREL. The peer is the same collector
        with pvlib 0.16.1's sun and tracking at 5-minute steps. The \
        monthly rows show what coarser input costs; their synthetic
        day was tuned on these years, so expect more elsewhere.",
    );
    page.comparisons(&table);
    Ok(())
}

pub(crate) fn trough(page: &mut Page) -> Result {
    let dimas = |settings: &str| {
        Plant::new(
            "solar-trough",
            &format!("preset = 'dimas-2020'\n{settings}"),
        )
    };
    let field = dimas("")?;
    let boiler = dimas("boiler = {}")?;
    let beam = column(
        &rows("solar-trough/nejapa_monthly")?,
        "calc_beam_horizontal_kWh_m2_day",
    )?;
    let from_months =
        dimas(&format!("direct_kwh_m2_day = {beam:?}"))?.get("oil_heat_mwh_per_year")?;

    let engine = Engine::from_toml(ROOFTOP)?;
    let roof = Project::new(156_000.0, 3039.2, 227.76 * 0.99);
    let years = engine
        .ledger(&roof, 100.0)
        .into_iter()
        .zip(field.column("cash_flow", "project_flow")?);
    let flows: Vec<f64> = years
        .map(|(year, trough)| year.project_flow + trough)
        .collect();
    let rooftop = engine.appraise(&roof, 100.0);
    let hybrid = engine.appraise_flows(&flows).ok_or("no hybrid flows")?;

    page.text(
        "[`solar-trough`](models/solar-trough.md) against Dimas \
        Valle, Flores Escamilla and Guardado Alvarenga (2020), at
        Nejapa, in 2020 dollars.",
    );
    page.comparisons(&[
        printed(
            "Steam demand of one boiler, kg/h",
            766.34,
            boiler.get("steam_demand_kg_per_h")?,
            2,
        ),
        printed(
            "Heat in the oil from its monthly sun, MWh/year",
            394.12,
            from_months,
            2,
        ),
        printed(
            "Steam from the printed heat, t/year",
            510.12,
            field.get("steam_t_per_year")?,
            2,
        ),
        printed(
            "Fuel saved, gal/year",
            11_096.0,
            field.get("fuel_saved_gal_per_year")?,
            0,
        ),
        printed("Troughs: NPV, USD", 44_502.0, field.get("npv_usd")?, 0),
        printed("Troughs: IRR, %", 8.96, 100.0 * field.get("irr")?, 2),
        printed(
            "Troughs: owner's NPV, USD",
            19_646.0,
            field.get("equity_npv_usd")?,
            0,
        ),
        printed(
            "Troughs: owner's IRR, %",
            41.01,
            100.0 * field.get("equity_irr")?,
            2,
        ),
        printed("Rooftop photovoltaic: NPV, USD", 85_462.0, rooftop.npv, 0),
        printed(
            "Rooftop photovoltaic: IRR, %",
            11.62,
            100.0 * rooftop.irr.ok_or("no rooftop IRR")?,
            2,
        ),
        printed("Both: NPV, USD", 131_229.0, hybrid.npv, 0),
        printed(
            "Both: IRR, %",
            10.35,
            100.0 * hybrid.irr.ok_or("no hybrid IRR")?,
            2,
        ),
    ]);
    page.text(
        "**Inferred.** The aperture width of 1.48 m and the intercept \
        factor of 0.93 follow from the thesis's design day, and
        the rooftop plant's running cost from its flows.",
    );
    page.text(
        "**Not reproduced.** Its hourly weather is not printed, so \
        its year is matched only from monthly sums, at an assumed
        26 °C. The rows after that one start from its printed \
        heat. Its hybrid flows exceed the sum of their parts.",
    );
    trough_against_pvlib(page)
}

pub(crate) fn water(page: &mut Page) -> Result {
    let florido = |settings: &str| {
        Plant::new(
            "solar-water",
            &format!("preset = 'florido-2023'\n{settings}"),
        )
    };
    let plant = florido("")?;
    // Only the hardware of the smaller plant is compared, so any sun will do.
    let smaller = florido(
        "collectors = 56\noptical_efficiency = 0.7458\nloss_w_m2_k = 3.4287\nghi_kwh_m2_day = 5",
    )?;
    let pesos = |plant: &Plant, key: &str| plant.get(key).map(|usd| MXN_PER_USD_2023 * usd);
    let mut table = vec![
        printed(
            "Capital cost with 56 collectors, MXN",
            1_599_611.24,
            pesos(&smaller, "capex_usd")?,
            0,
        ),
        printed(
            "Capital cost with 84 collectors, MXN",
            2_184_242.85,
            pesos(&plant, "capex_usd")?,
            0,
        ),
        printed(
            "Cost of heat, MXN/kWh",
            2.75,
            pesos(&plant, "lcoh_usd_per_mwh")? / 1000.0,
            2,
        ),
        printed(
            "Rating with 56 collectors, kW",
            90.732,
            smaller.get("capacity_kw")?,
            2,
        ),
        printed("Pipe, m", 79.0, plant.get("pipe_length_m")?, 0),
        printed("Pump, W", 310.0, plant.get("pump_w")?, 0),
    ];
    let climate = "solar-water-heating/miami_climate";
    let miami = format!(
        "lat = 25.8\nseries = {:?}\nmains_c = {:?}",
        reference(climate),
        column(&rows(climate)?, "t_mains_c")?
    );

    for run in rows("solar-water-heating/sam_miami_check")?
        .iter()
        .filter(|run| run.text("iam_b0") == "0.1")
    {
        let collectors = run.text("collectors");
        let found = Plant::new(
            "solar-water",
            &format!("{miami}\ncollectors = {collectors}"),
        )?
        .get("solar_fraction")?;
        table.push(peer(
            format!("Solar fraction in Miami with {collectors} collectors"),
            run.get("solar_fraction")?,
            found,
            3,
        ));
    }

    page.text(
        "[`solar-water`](models/solar-water.md) against Florido Ortega \
        (2023), in 2023 pesos. The peer is the hourly simulation
        of NREL's SAM, against the default model.",
    );
    page.comparisons(&table);
    page.text(
        "**Inferred.** Nothing is fitted. The cost of heat starts \
        from the printed 108,959 kWh a year. Miami stands in for
        Cozumel, whose weather the thesis does not print.",
    );
    page.text(
        "**Not reproduced.** Its solar fractions of 0.58 and 0.70 \
        come from a SAM run with a wrong incidence coefficient. Its
        56 collectors for a fraction of 0.86 need its weather. Its \
        3.20 MXN/kWh with debt does not follow from its inputs.",
    );
    Ok(())
}
