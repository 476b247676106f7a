//! Costs and output move the right way.

use proptest::prelude::*;

use crate::{PLANTS, changed, cost_of, seeded};

fn cost(plant: (&str, &str), key: &str, value: f64) -> f64 {
    cost_of(&changed(plant, &[(key, value.into())]).unwrap())
        .unwrap_or_else(|| panic!("{plant:?} has no cost"))
}

/// Without the presets, whose sources fix the finance and leave the cable out.
fn plain_plants() -> impl Iterator<Item = (&'static str, &'static str)> {
    PLANTS
        .into_iter()
        .filter(|(_, settings)| !settings.contains("preset"))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn output_rises_with_the_gradient(warm in 25.0..31.0f64, cold in 3.0..5.0f64) {
        for plant in plain_plants().filter(|(model, _)| model.starts_with("otec")) {
            let energy = |warm: f64, cold: f64| {
                let found = changed(plant, &[("warm_c", warm.into()), ("cold_c", cold.into())]).unwrap();
                // The optimised plant's gross power is fixed, and better water may buy it a cheaper design in place of more output.
                let per_usd = if plant.0 == "otec-optimised" { found["capex_usd"].as_f64().unwrap() } else { 1.0 };
                found["energy_mwh_per_year"].as_f64().unwrap() / per_usd
            };
            prop_assert!(energy(warm + 0.3, cold) > energy(warm, cold), "{}", plant.0);
            prop_assert!(energy(warm, cold - 0.3) > energy(warm, cold), "{}", plant.0);
        }
    }

    #[test]
    fn cost_rises_with_the_distance(distance in 0.0..140.0f64, further in 0.5..20.0f64) {
        for (model, settings) in plain_plants().filter(|(_, settings)| settings.contains("distance_to_shore_km")) {
            let settings = format!("max_distance_km = 200\n{settings}");
            let at = |distance: f64| cost((model, &settings), "distance_to_shore_km", distance);
            prop_assert!(at(distance + further) > at(distance), "{model}");
        }
    }

    #[test]
    fn cost_rises_with_the_discount_rate(rate in 0.0..0.25f64) {
        for plant in PLANTS {
            let at = |rate: f64| cost(plant, "finance.discount_rate", rate);
            prop_assert!(at(rate + 0.005) > at(rate), "{}", plant.0);
        }
    }

    #[test]
    fn npv_is_zero_at_a_tariff_equal_to_the_cost(rate in 0.0..0.25f64, tax in 0.0..0.4f64, by_equity: bool) {
        for plant in plain_plants() {
            let mut terms = vec![
                ("finance.method", if by_equity { "equity" } else { "discounted" }.into()),
                ("finance.discount_rate", rate.into()),
                ("finance.tax_rate", tax.into()),
                ("finance.inflation", 0.02.into()),
            ];
            terms.push(("finance.tariff_usd_per_mwh", cost_of(&changed(plant, &terms).unwrap()).unwrap().into()));
            let sold = changed(plant, &terms).unwrap();
            prop_assert!(sold["npv_usd"].as_f64().unwrap().abs() < 1e-9 * sold["capex_usd"].as_f64().unwrap(), "{}", plant.0);
        }
    }
}
