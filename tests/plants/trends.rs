//! Costs and output move the right way.

use proptest::prelude::*;

use crate::{PLANTS, changed, cost_of, seeded};

fn cost(plant: (&str, &str), key: &str, value: f64) -> f64 {
    cost_of(&changed(plant, &[(key, value.into())]).unwrap())
        .unwrap_or_else(|| panic!("{plant:?} has no cost"))
}

/// The plants that use no preset. A preset's source fixes the finance and leaves the cable out.
fn plain_plants() -> impl Iterator<Item = (&'static str, &'static str)> {
    PLANTS
        .into_iter()
        .filter(|(_, settings)| !settings.contains("preset"))
}

/// The yearly energy of an OTEC plant in the given water.
///
/// The optimised plant's gross power is fixed, and better water may buy it a cheaper design in
/// place of more output, so its energy is given per dollar of capital cost.
fn output(plant: (&str, &str), warm_c: f64, cold_c: f64) -> f64 {
    let water = [("warm_c", warm_c.into()), ("cold_c", cold_c.into())];
    let found = changed(plant, &water).unwrap();
    let energy_mwh = found["energy_mwh_per_year"].as_f64().unwrap();
    if plant.0 == "otec-optimised" {
        energy_mwh / found["capex_usd"].as_f64().unwrap()
    } else {
        energy_mwh
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn output_rises_with_the_gradient(warm in 25.0..31.0f64, cold in 3.0..5.0f64) {
        for plant in plain_plants().filter(|(model, _)| model.starts_with("otec")) {
            let base = output(plant, warm, cold);
            prop_assert!(output(plant, warm + 0.3, cold) > base, "{}", plant.0);
            prop_assert!(output(plant, warm, cold - 0.3) > base, "{}", plant.0);
        }
    }

    #[test]
    fn cost_rises_with_the_distance(distance in 0.0..140.0f64, further in 0.5..20.0f64) {
        for (model, settings) in plain_plants() {
            if !settings.contains("distance_to_shore_km") {
                continue;
            }
            let settings = format!("max_distance_km = 200\n{settings}");
            let cost_at = |km: f64| cost((model, &settings), "distance_to_shore_km", km);
            prop_assert!(cost_at(distance + further) > cost_at(distance), "{model}");
        }
    }

    #[test]
    fn cost_rises_with_the_discount_rate(rate in 0.0..0.25f64) {
        for plant in PLANTS {
            let cost_at = |rate: f64| cost(plant, "finance.discount_rate", rate);
            prop_assert!(cost_at(rate + 0.005) > cost_at(rate), "{}", plant.0);
        }
    }

    #[test]
    fn npv_is_zero_at_a_tariff_equal_to_the_cost(
        rate in 0.0..0.25f64,
        tax in 0.0..0.4f64,
        by_equity: bool,
    ) {
        for plant in plain_plants() {
            let mut terms = vec![
                ("finance.method", if by_equity { "equity" } else { "discounted" }.into()),
                ("finance.discount_rate", rate.into()),
                ("finance.tax_rate", tax.into()),
                ("finance.inflation", 0.02.into()),
            ];
            let lcoe = cost_of(&changed(plant, &terms).unwrap()).unwrap();
            terms.push(("finance.tariff_usd_per_mwh", lcoe.into()));

            let sold = changed(plant, &terms).unwrap();
            let npv_usd = sold["npv_usd"].as_f64().unwrap();
            let capex_usd = sold["capex_usd"].as_f64().unwrap();
            prop_assert!(npv_usd.abs() < 1e-9 * capex_usd, "{}", plant.0);
        }
    }
}
