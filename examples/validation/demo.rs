//! The demo's maps against the places that the studies chose.

use seascreen::Pipeline;
use serde_json::Value;

use crate::Result;
use crate::page::{Page, number};
use crate::source::file;

/// A place, its pipeline and plant, and what its study says of it.
const PLACES: [(&str, [f64; 2], &str, &str, &str); 4] = [
    (
        "Guatemala, Pacific",
        [-90.5, 12.8],
        "guatemala",
        "otec",
        "Monroy 2017: the chosen site",
    ),
    (
        "Guatemala, Caribbean",
        [-88.4, 15.9],
        "guatemala",
        "otec",
        "Monroy 2017: too shallow",
    ),
    (
        "Cozumel",
        [-86.89, 20.27],
        "mexico",
        "otec_open",
        "Florido 2023: 1000 m of water 7 km from shore",
    ),
    (
        "Todos Santos Bay",
        [-116.85, 31.85],
        "mexico",
        "wave",
        "Sánchez 2022: a wave farm",
    ),
];

pub(crate) fn section(page: &mut Page) -> Result {
    let mut rows = Vec::new();
    for (name, [lon, lat], pipeline, plant, study) in PLACES {
        let site = Pipeline::load(file(&format!("pipelines/{pipeline}.toml")))?.site(lon, lat)?;
        let figure = |value: &Value, decimals| {
            value
                .as_f64()
                .map_or(String::new(), |value| number(value, decimals))
        };
        let resource = &site["resource"];
        let found = &site["plants"][plant];
        rows.push(vec![
            format!("{name} ({lat}° N, {}° W)", -lon),
            study.to_owned(),
            format!(
                "`{plant}`: {}",
                found["reason"].as_str().unwrap_or("feasible")
            ),
            figure(&resource["depth_m"], 0),
            figure(&resource["distance_to_shore_km"], 0),
            figure(&resource["delta_t_mean_k"], 1),
            figure(&found["lcoe_usd_per_mwh"], 0),
            site["quality"].as_str().unwrap_or_default().to_owned(),
        ]);
    }

    page.text("`seascreen site` on the demo pipelines, with the default models and 2024 dollars.");
    page.table(
        &[
            "Place",
            "The study",
            "The demo",
            "Depth, m",
            "To shore, km",
            "Gradient, K",
            "USD/MWh",
            "Caveat",
        ],
        &rows,
    );
    page.list(&[
        "The demo agrees with Monroy on both Guatemalan coasts. Its cost is higher than the \
         thesis's, which has no cable and is in dollars of 2016.",
        "**The demo cannot resolve Cozumel.** ETOPO5 lacks the island, its 9 \
        km cells are wider than the way to deep water, and the temperature
        nodes are 2° apart. Its cell is too shallow for \
        that reason, which says nothing about the site.",
        "**Nor can it judge Todos Santos.** Its one wave field covers only the Atlantic side.",
    ]);
    Ok(())
}
