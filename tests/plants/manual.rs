//! The manual names every setting of every model.

use crate::{PLANTS, settings_of};

/// Every plant takes these, and the pages on the pipeline describe them.
const SHARED: [&str; 18] = [
    "model",
    "preset",
    "layers",
    "min_area_km2",
    "capex_multiplier",
    "opex_multiplier",
    "energy_multiplier",
    "min_depth_m",
    "max_depth_m",
    "min_distance_km",
    "max_distance_km",
    "max_distance_to_port_km",
    "max_distance_to_grid_km",
    "max_slope_pct",
    "min_elevation_m",
    "max_lcoe_usd_per_mwh",
    "max_cyclone_wind_m_s",
    "max_hurricane_rate_per_year",
];

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_setting_is_on_its_models_page() {
    let mut missing = Vec::new();
    for plant in PLANTS {
        let own = page(&format!("models/{}", plant.0)) + &page("models/README");
        let finance = page("finance");
        for (key, _) in settings_of(plant)
            .into_iter()
            .filter(|(key, _)| !SHARED.contains(&key.as_str()))
        {
            let name = key.rsplit('.').next().unwrap();
            let text = if key.contains("finance.") {
                &finance
            } else {
                &own
            };
            if !text.contains(&format!("`{name}`")) && !text.contains(&format!("`{key}`")) {
                missing.push(format!("{}: {key}", plant.0));
            }
        }
    }

    assert!(missing.is_empty(), "{missing:#?}");
}
