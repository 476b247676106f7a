//! The three OTEC models, with their defaults, at the same three sites.

use seascreen::Probe;

use crate::Result;
use crate::page::{Page, number};
use crate::source::{Plant, column, file, rows};

/// A name, a model and its settings.
const PLANTS: [(&str, &str, &str); 7] = [
    ("`otec-closed`", "otec-closed", ""),
    (
        "`otec-optimised`, 15 MW gross",
        "otec-optimised",
        "gross_kw = 15000",
    ),
    (
        "The same with high costs",
        "otec-optimised",
        "gross_kw = 15000\ncost_level = 'high'",
    ),
    ("`otec-open`", "otec-open", ""),
    (
        "`otec-closed`, `size_factor = 10`",
        "otec-closed",
        "size_factor = 10",
    ),
    ("`otec-optimised`, 136 MW gross", "otec-optimised", ""),
    (
        "The same with high costs",
        "otec-optimised",
        "cost_level = 'high'",
    ),
];

struct Site {
    name: &'static str,
    distance_km: f64,
    /// The temperatures are given month by month.
    warm_c: Vec<f64>,
    cold_c: Vec<f64>,
}

/// The twelve months at one node of the demo's ocean atlas.
fn from_the_atlas(lon: f64, lat: f64, depth_m: f64) -> Result<Vec<f64>> {
    let in_month = |month: u32| {
        let mut probe = Probe::at(lon, lat);
        probe.depth_m = Some(depth_m);
        probe.time = Some(format!("0001-{month:02}-15"));
        let found = seascreen::probe(&[file("grids/ocean_temperature.nc")], &probe)?;
        Ok(found["value"]
            .as_f64()
            .ok_or("the atlas has no temperature there")?)
    };
    (1..=12).map(in_month).collect()
}

fn sites() -> Result<[Site; 3]> {
    let guatemala = rows("otec-closed-cycle/site_monthly")?;
    let cozumel = rows("otec-open-cycle/site_monthly")?;
    Ok([
        Site {
            name: "Cozumel",
            distance_km: 7.0,
            warm_c: column(&cozumel, "t_warm_c")?,
            cold_c: column(&cozumel, "t_cold_c")?,
        },
        Site {
            name: "Guatemala",
            distance_km: 109.0,
            warm_c: column(&guatemala, "T_20m_degC")?,
            cold_c: column(&guatemala, "T_1000m_degC")?,
        },
        Site {
            name: "Los Cabos",
            distance_km: 10.0,
            warm_c: from_the_atlas(-109.5, 22.5, 20.0)?,
            cold_c: from_the_atlas(-109.5, 22.5, 1000.0)?,
        },
    ])
}

pub(crate) fn compare(page: &mut Page) -> Result {
    page.text(
        "Each model runs with its defaults, intakes at 20 and 1000 \
        m, and the default finance: 8 % over 20 years, in 2024
        dollars. Cozumel has the temperatures of Florido Ortega \
        (2023). Guatemala is the site of Monroy Márquez (2017), with
        World Ocean Atlas months. Los Cabos is the demo atlas's \
        node at 22.5° N, 109.5° W, with an assumed cable of 10 km.",
    );

    for Site {
        name,
        distance_km,
        warm_c,
        cold_c,
    } in sites()?
    {
        let conditions = format!(
            "warm_c = {warm_c:?}\n\
             cold_c = {cold_c:?}\n\
             distance_to_shore_km = {distance_km}"
        );
        let mut table = Vec::new();
        let mut gradients = (0.0, 0.0);
        for (label, model, settings) in PLANTS {
            let plant = Plant::new(model, &format!("{conditions}\n{settings}"))?;
            gradients = (plant.get("delta_t_mean_k")?, plant.get("delta_t_min_k")?);
            table.push(vec![
                label.to_owned(),
                number(plant.get("net_mean_kw")? / 1000.0, 1),
                number(plant.get("net_min_kw")? / 1000.0, 1),
                number(plant.get("energy_mwh_per_year")? / 1000.0, 1),
                number(plant.get("capex_usd")? / 1e6, 0),
                number(plant.get("lcoe_usd_per_mwh")?, 0),
                plant.0["reason"].as_str().unwrap_or("feasible").to_owned(),
            ]);
        }
        page.text(&format!("### {name}"));
        page.text(&format!(
            "{distance_km} km from shore. The gradient averages {:.1} K, and is {:.1} K in the \
             worst month.",
            gradients.0, gradients.1
        ));
        let header = [
            "Plant",
            "Net MW",
            "Worst month",
            "GWh/year",
            "Million USD",
            "USD/MWh",
            "By its default rules",
        ];
        page.table(&header, &table);
    }

    page.text(
        "The models rest on different cost sources, so the spread \
        between them measures what is not known of OTEC's cost.
        Compare sites within one model. `otec-open` bears \
        its whole cost here, with no credit for its water.",
    );
    Ok(())
}
