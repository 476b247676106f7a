//! No finite input yields a panic, a NaN or an impossible plant: it is refused, infeasible or
//! sound.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::Value;

use crate::{PLANTS, changed, cost_of, seeded, settings_of};

const EXTREMES: [f64; 12] = [
    -1e300, -1.0, 0.0, 1e-300, 1e-12, 0.01, 0.999, 1.0, 45.0, 100.0, 1e5, 1e15,
];
const CONDITIONS: [&str; 18] = [
    "lon",
    "lat",
    "depth_m",
    "elevation_m",
    "slope_pct",
    "distance_to_shore_km",
    "distance_to_port_km",
    "distance_to_grid_km",
    "warm_c",
    "cold_c",
    "hs_m",
    "te_s",
    "wind_speed_m_s",
    "weibull_c_m_s",
    "wind_height_m",
    "ghi_kwh_m2_day",
    "dni_kwh_m2_day",
    "air_c",
];

/// The keys that may take a number, each with its present value.
fn numeric_keys(plant: (&str, &str)) -> Vec<(String, Value)> {
    let settings = settings_of(plant)
        .into_iter()
        .filter(|(_, value)| value.is_number() || value.is_null());
    settings
        .chain(CONDITIONS.map(|key| (key.to_owned(), Value::Null)))
        .collect()
}

/// Whole numbers are written as such, so that counts take them too.
fn number(value: f64) -> toml::Value {
    if value.fract() == 0.0 && value.abs() < 1e9 {
        (value as i64).into()
    } else {
        value.into()
    }
}

fn fault(plant: (&str, &str), changes: &[(&str, toml::Value)]) -> Option<String> {
    let flaw = |found: &Value| {
        let at_least =
            |key: &str, least: f64| found[key].as_f64().is_some_and(|value| value >= least);
        // JSON writes NaN and infinity as null.
        let rows = ["cash_flow", "monthly"]
            .into_iter()
            .filter_map(|table| found[table].as_array())
            .flatten();
        let has_gap = rows
            .filter_map(Value::as_object)
            .flatten()
            .any(|(_, value)| value.is_null());
        if has_gap
            || found["rules"].to_string().contains("NaN")
            || found["warnings"].to_string().contains("NaN")
        {
            return Some("a NaN");
        }
        let is_sound = cost_of(found).is_some()
            && at_least("energy_mwh_per_year", f64::MIN_POSITIVE)
            && ["net_mean_kw", "capex_usd", "opex_usd_per_year"]
                .iter()
                .all(|key| at_least(key, 0.0));
        (found["feasible"] == true && !is_sound).then_some("a feasible plant without sound figures")
    };
    let flaw = match std::panic::catch_unwind(|| changed(plant, changes)) {
        Ok(Ok(found)) => flaw(&found),
        Ok(Err(error)) => (!error.is_bad_input()).then_some("an error that is not the input's"),
        Err(_) => Some("a panic"),
    };
    let changes = || {
        changes
            .iter()
            .map(|(key, value)| format!("{key} = {value:?}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    flaw.map(|flaw| format!("{}: {flaw} from {}", plant.0, changes()))
}

#[test]
fn each_setting_alone_at_each_extreme() {
    let mut faults = Vec::new();
    for plant in PLANTS {
        for (key, _) in numeric_keys(plant) {
            faults.extend(
                EXTREMES
                    .iter()
                    .filter_map(|&value| fault(plant, &[(&key, number(value))])),
            );
        }
    }

    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn several_settings_at_once(
        plant in select(&PLANTS),
        draws in prop::collection::vec(
            (any::<Index>(), select(&EXTREMES), 0.1..3.0f64, any::<bool>()),
            2..5,
        ),
    ) {
        let keys = numeric_keys(plant);
        let mut changes = Vec::new();
        for (index, extreme, factor, is_extreme) in draws {
            let (key, present) = index.get(&keys);
            let value = if is_extreme {
                extreme
            } else {
                factor * present.as_f64().unwrap_or(1.0)
            };
            changes.push((key.as_str(), number(value)));
        }

        prop_assert_eq!(fault(plant, &changes), None);
    }
}
