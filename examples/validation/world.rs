//! seascreen against measurements and published costs, and not against the models' own sources.

use crate::Result;
use crate::page::{Page, number};
use crate::source::{Plant, reference, row, rows};

/// The subsections, in the page's order.
const COMPARISONS: [crate::Section; 7] = [
    (
        "National totals of offshore wind",
        crate::world_bank::totals,
    ),
    ("Wave power at a buoy", buoy),
    ("An offshore wind farm's output", horns_rev),
    ("OTEC test plants", otec_test_plants),
    ("Laying the export cable", cable),
    ("Offshore wind's cost", offshore_cost),
    ("Wave farms' cost by size", wave_cost),
];

pub(crate) fn section(page: &mut Page) -> Result {
    page.text(
        "These comparisons use the default models, with no preset. Each says what it shows and \
        what it does not.",
    );
    for (title, write) in COMPARISONS {
        page.text(&format!("### {title}"));
        write(page)?;
    }
    Ok(())
}

/// A figure of seascreen's, with its difference from an outside one.
fn beside(found: f64, outside: f64, decimals: usize) -> String {
    let percent = 100.0 * (found / outside - 1.0);
    format!("{} ({percent:+.1} %)", number(found, decimals))
}

fn buoy(page: &mut Page) -> Result {
    let measured = rows("outside/ndbc_46042_1996")?;
    let mut table = Vec::new();
    for (case, found) in measured.iter().zip(rows("outside/wave_power_at_buoy")?) {
        let measured_kw_m = case.get("value")?;
        let mut cells = vec![found.text("depth_m").to_owned(), number(measured_kw_m, 2)];
        for column in ["from_te_kw_m", "from_te_as_deep_kw_m", "from_tp_kw_m"] {
            cells.push(beside(found.get(column)?, measured_kw_m, 2));
        }
        table.push(cells);
    }

    page.text(
        "NOAA's buoy 46042, off Monterey, measured 8,600 spectra in 1996. Their mean power in kW/m \
        is set beside what seascreen
        makes of each hour's height and one period, with the spectrum that it assumes.
        The spectra do not ship with the project, so `make test-data` runs these rows and checks \
        them.",
    );
    let header = [
        "Depth, m",
        "From the spectra",
        "From Hs and Te",
        "The same, as deep water",
        "From Hs and Tp",
    ];
    page.table(&header, &table);
    let ratio = row(
        "outside/ndbc_46042_1996",
        "quantity",
        "mean_te_over_mean_tp",
    )?
    .get("value")?;
    page.text(&format!(
        "**Shown.** Height and energy period are enough, and the allowance for depth is needed. \
        The peak period is not
        enough: Te is {ratio} of Tp here, where seascreen assumes 0.903. Give Te, or set \
        `te_over_tp`."
    ));
    page.text(
        "**Not shown.** The buoy lies in deep water, so the other depths apply its spectra to a \
        sea bed that did not shape
        them. In deep water the agreement is an identity. Nothing here tests a hindcast, or a \
        converter's output.",
    );
    Ok(())
}

fn horns_rev(page: &mut Page) -> Result {
    let farm = format!(
        "power_curve = {:?}\nsiting = 'offshore'\nturbines = 80\nrotor_m = 80\nhub_height_m = 70
        wind_height_m = 70\ndepth_m = 10\ndistance_to_shore_km = 15",
        reference("outside/horns_rev_1_curve")
    );
    let mut gross = 0.0;
    let mut net = 0.0;
    for sector in rows("outside/horns_rev_1_wind")? {
        let wind = format!(
            "wind_speed_m_s = {}\nweibull_k = {}",
            sector.text("mean_m_s"),
            sector.text("weibull_k")
        );
        let plant = Plant::new("wind", &format!("{farm}\n{wind}"))?;
        gross += sector.get("share")? * plant.get("gross_capacity_factor")?;
        net += sector.get("share")? * plant.get("capacity_factor")?;
    }

    let measured = row("outside/horns_rev", "farm", "Horns Rev 1")?;
    let mut table = Vec::new();
    for (period, column) in [
        ("Its 11.8 years to July 2014", "lifetime_capacity_factor"),
        ("The last 12 months of those", "last_12_months"),
    ] {
        let metered = measured.get(column)?;
        table.push(vec![
            period.to_owned(),
            number(metered, 3),
            beside(net, metered, 3),
        ]);
    }

    page.text(&format!(
        "Horns Rev 1, in Denmark, has 80 turbines of 2 MW. seascreen takes their curve and the \
        site's wind from DTU's PyWake,
        and finds a gross capacity factor of {gross:.3}. Its losses are the defaults, for an \
        assumed 10 m of water and 15 km to shore."
    ));
    page.table(&["Net capacity factor", "Metered", "seascreen"], &table);
    page.text(
        "**Shown.** Given a site's own wind and curve, the default losses give about what one farm \
        has metered.",
    );
    page.text(
        "**Not shown.** The wind is a long-term climate, and not that of the metered years, which \
        differ from each other by
        more than the model does. A map's wind comes from a reanalysis or an atlas, whose error \
        is not tested here.",
    );
    Ok(())
}

fn otec_test_plants(page: &mut Page) -> Result {
    let mut table = Vec::new();
    let mut add = |name: String, gross_kw: f64, net_kw: f64| {
        let share = number(net_kw / gross_kw, 2);
        table.push(vec![name, number(gross_kw, 0), number(net_kw, 1), share]);
    };
    for plant in rows("outside/otec_test_plants")? {
        let name = format!("{}, {}, measured", plant.text("plant"), plant.text("year"));
        add(name, plant.get("gross_kw")?, plant.get("net_kw")?);
    }

    let sea = "warm_c = 26\ncold_c = 5";
    let closed = Plant::new("otec-closed", sea)?;
    let closed_kw = (closed.get("gross_mean_kw")?, closed.get("net_mean_kw")?);
    add("`otec-closed`".to_owned(), closed_kw.0, closed_kw.1);
    let gross_kw = 136_000.0;
    let optimised = Plant::new("otec-optimised", &format!("{sea}\ngross_kw = {gross_kw}"))?;
    add(
        "`otec-optimised`".to_owned(),
        gross_kw,
        optimised.get("net_mean_kw")?,
    );

    page.text(
        "Two small closed-cycle plants have published their output. The models are run at \
        Mini-OTEC's gradient of 21 K.",
    );
    page.table(&["Plant", "Gross, kW", "Net, kW", "Net over gross"], &table);
    let nauru = row("outside/otec_test_plants", "plant", "Nauru")?;
    let settings = &closed.0["settings"];
    page.text(&format!(
        "**Shown.** The evaporator and condenser at Nauru reached {} and {} kW/m² K, and \
        `otec-closed` assumes {} and {}.",
        nauru.text("evaporator_u_kw_m2_k"),
        nauru.text("condenser_u_kw_m2_k"),
        settings["evaporator_u_kw_m2_k"],
        settings["condenser_u_kw_m2_k"],
    ));
    page.text(
        "**Not shown.** The models' net power. They keep two to three times the share of their \
        gross power that these plants
        did. Narrow pipes cost a small plant more pumping, so the gap is no measure of their \
        error, but no plant here confirms
        them. Nothing confirms their costs either.",
    );
    Ok(())
}

fn cable(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for case in rows("outside/orbit_cable_installation")? {
        let length_km = case.text("length_km");
        let settings = format!(
            "distance_to_shore_km = {length_km}\n\
             cable = {{ route_factor = 1, supply_usd_per_km = 0 }}"
        );
        let plant = Plant::new("otec-closed", &settings)?;
        let found_usd = plant.get("cable_cost_usd")? / plant.get("cable_circuits")?;
        let weathered_usd = case.get("usd_2024_example_weather")?;
        table.push(vec![
            length_km.to_owned(),
            number(case.get("usd_2024_calm")? / 1e6, 2),
            number(weathered_usd / 1e6, 2),
            beside(found_usd / 1e6, weathered_usd / 1e6, 2),
        ]);
    }

    page.text(
        "Laying and burying one circuit, in millions of 2024 USD, against NREL's ORBIT 1.3.1 with \
        its example vessel in 100 m
        of water. The difference is from ORBIT with its example weather.",
    );
    let header = [
        "Length, km",
        "ORBIT, calm",
        "ORBIT, with weather",
        "seascreen",
    ];
    page.table(&header, &table);
    page.text(
        "**Shown.** The flat 300,000 USD/km is within 30 % of a simulated installation from 5 to \
        200 km. It is low for short
        cables, since it has no mobilisation, and high for long ones.",
    );
    page.text(
        "**Not shown.** ORBIT is a model too, and an OTEC cable descends to 1000 m or more. The \
        supply prices are ORBIT's own,
        so they are not compared.",
    );
    Ok(())
}

fn offshore_cost(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for case in rows("outside/atb_2024_offshore")? {
        let foundation = case.text("foundation");
        let depth_m = if foundation == "fixed" { 30 } else { 100 };
        let site = format!(
            "wind_speed_m_s = 9\ndepth_m = {depth_m}\ndistance_to_shore_km = 30
            distance_to_port_km = 50\nfinance.price_year = 2022"
        );
        let farm = Plant::new("wind", &site)?;
        let opex_usd_per_kw = farm.get("opex_usd_per_year")? / farm.get("capacity_kw")?;
        let capex = case.get("overnight_usd_2022_per_kw")?;
        let opex = case.get("fixed_om_usd_2022_per_kw_year")?;
        table.push(vec![
            format!("{foundation}, {}", case.text("year")),
            number(capex, 0),
            beside(farm.get("unit_capex_usd_per_kw")?, capex, 0),
            number(opex, 1),
            beside(opex_usd_per_kw, opex, 1),
        ]);
    }

    page.text(
        "Against the moderate case of NREL's Annual Technology Baseline (ATB) 2024, in 2022 USD. \
        The farm is 30 km from shore and
        50 km from its port, in 30 m of water if fixed and 100 m if floating.",
    );
    let header = [
        "Foundation and year",
        "ATB, USD/kW",
        "seascreen",
        "ATB, USD/kW a year",
        "seascreen",
    ];
    page.table(&header, &table);
    page.text(
        "**Shown.** Which year the defaults stand for. Fixed farms cost what ATB gives for 2022, \
        but floating ones what it
        projects for 2030, which is about half of its figure for 2022. The running costs are not \
        calibrated.",
    );
    page.text(
        "**Not shown.** That the capital cost is right: `capex_multiplier` is calibrated to those \
        two rows. Nor how it changes
        with depth and distance.",
    );
    Ok(())
}

fn wave_cost(page: &mut Page) -> Result {
    let mut table = Vec::new();
    for case in rows("outside/sam_wave_cost_by_size")? {
        let device = case.text("device");
        let units = case.text("units");
        let settings = format!(
            "device = '{device}'\ndevices = {units}\nhs_m = 2.5\nte_s = 9\ncable.enabled = false
            finance.price_year = 2020"
        );
        let farm = Plant::new("wave", &settings)?;
        let opex_usd_per_kw = farm.get("opex_usd_per_year")? / farm.get("capacity_kw")?;
        let capex = case.get("capex_usd_per_kw_without_cables")?;
        let opex = case.get("opex_usd_per_kw_year")?;
        table.push(vec![
            format!("{units} {}", device.to_uppercase()),
            number(capex, 0),
            beside(farm.get("unit_capex_usd_per_kw")?, capex, 0),
            number(opex, 1),
            number(opex_usd_per_kw, 1),
        ]);
    }

    page.text("Against the cost equations of NREL's System Advisor Model (SAM), without cables.");
    let header = [
        "Farm",
        "SAM, USD/kW",
        "seascreen",
        "SAM, USD/kW a year",
        "seascreen",
    ];
    page.table(&header, &table);
    page.text(
        "**Shown.** Costs follow size and device as SAM's do. The capital cost is 15 % higher \
        throughout, since it is scaled to
        SAM's whole array of 100 RM3, which has its cables.",
    );
    page.text(
        "**Not shown.** That any farm costs this. SAM is the source of these costs, and they are \
        estimates for designs on paper.",
    );
    Ok(())
}
