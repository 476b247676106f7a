//! An OTEC plant's capacity holds the power that it sends out while it runs.

use super::{figure, plant, warns_of};
use crate::harness::assert_relative;

const WARM_SEA: &str = "warm_c = 29.5\ncold_c = 4.3\n";
const RAISED: &str = "is given as its capacity";

#[test]
fn an_open_cycle_in_a_warm_sea_has_its_net_power_as_its_capacity() {
    let rated = plant("otec-open", "");
    assert_eq!(figure(&rated, "capacity_kw"), 10_000.0);
    assert!(!warns_of(&rated, RAISED));

    let cool = plant("otec-open", "warm_c = 26\ncold_c = 5");
    assert_eq!(figure(&cool, "capacity_kw"), 10_000.0);

    // The second sea gives more than the rating, but less than the rating over the availability.
    for sea in [WARM_SEA, "warm_c = 28.4\ncold_c = 5"] {
        let warm = plant("otec-open", sea);
        let net_kw = figure(&warm, "net_mean_kw");
        let cable_share = figure(&warm, "delivered_mean_kw") / net_kw;
        assert_eq!(figure(&warm, "capacity_kw"), net_kw);
        assert_relative(figure(&warm, "capacity_factor"), 0.9 * cable_share, 1e-12);
        assert_eq!(figure(&warm, "capex_usd"), figure(&rated, "capex_usd"));
        assert!(warns_of(&warm, RAISED));
    }
}

#[test]
fn no_multiplier_takes_a_capacity_factor_past_the_availability() {
    for (model, downtime) in [
        ("otec-closed", "availability = 0.8"),
        ("otec-open", "availability = 0.8"),
        ("otec-optimised", "operating_hours = 7008"),
    ] {
        let settings = format!("{WARM_SEA}{downtime}\n");
        let plain = plant(model, &settings);
        assert_eq!(warns_of(&plain, RAISED), model == "otec-open");

        for multiplier in [1.1, 30.0] {
            let more = plant(
                model,
                &format!("{settings}energy_multiplier = {multiplier}"),
            );
            let running_kw = multiplier * figure(&plain, "delivered_mean_kw");
            let energy_mwh = multiplier * figure(&plain, "energy_mwh_per_year");
            assert_relative(figure(&more, "capacity_kw"), running_kw, 1e-12);
            assert_relative(figure(&more, "capacity_factor"), 0.8, 1e-12);
            assert_relative(figure(&more, "energy_mwh_per_year"), energy_mwh, 1e-12);
            assert_eq!(figure(&more, "capex_usd"), figure(&plain, "capex_usd"));
            assert!(warns_of(&more, RAISED), "{model}");
        }
    }
}
