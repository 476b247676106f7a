//! The firm comparisons with measurements and published costs.

use super::{figure, outside, outside_path, plant};
use crate::harness::{Workspace, assert_relative, number, real};

/// Each of buoy 46042's spectra in 1996 as its time, its Hm0, and its energy and peak periods.
fn buoy_sea_states() -> Vec<(String, f64, [f64; 2])> {
    const BAND_HZ: f64 = 0.01;
    const MISSING: f64 = 999.0;
    let file = std::fs::File::open(real("data/waves/46042w1996.txt.gz")).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    let numbers = |line: &str| -> Vec<f64> {
        let words = line.split_whitespace().skip(4);
        words.map(|word| word.parse().unwrap()).collect()
    };

    let frequencies = numbers(text.lines().next().unwrap());
    let mut states = Vec::new();
    for line in text.lines().skip(1) {
        let densities = numbers(line);
        if densities.contains(&MISSING) {
            continue;
        }
        let bands = || frequencies.iter().zip(&densities);
        let moment = |order| -> f64 { bands().map(|(f, s)| f.powi(order) * s * BAND_HZ).sum() };
        let (peak_hz, _) = bands().rev().max_by(|a, b| a.1.total_cmp(b.1)).unwrap();

        let date = Vec::from_iter(line.split_whitespace());
        let time = format!("19{}-{}-{} {}:00", date[0], date[1], date[2], date[3]);
        let periods_s = [moment(-1) / moment(0), 1.0 / peak_hz];
        states.push((time, 4.0 * moment(0).sqrt(), periods_s));
    }
    states
}

/// It also holds the table that the validation page prints to what the program gives.
#[test]
#[ignore = "needs real files"]
fn height_and_period_give_the_power_of_a_buoys_spectra() {
    let workspace = Workspace::new();
    let states = buoy_sea_states();
    assert_eq!(states.len(), 8600);
    for (index, period) in ["te_s", "tp_s"].into_iter().enumerate() {
        let mut series = format!("time_utc,hs_m,{period}\n");
        for (time, height_m, periods_s) in &states {
            series += &format!("{time},{height_m:.3},{:.3}\n", periods_s[index]);
        }
        workspace.write(&format!("{period}.csv"), series);
    }

    let measured = outside("ndbc_46042_1996");
    for (spectral, printed) in measured.iter().zip(outside("wave_power_at_buoy")) {
        let depth_m = &printed["depth_m"];
        assert_eq!(number(spectral, "depth_m"), number(&printed, "depth_m"));
        let power_kw_m = |file: &str, method: &str| {
            let series = workspace.path(file);
            let settings = format!("series = {series:?}\ndepth_m = {depth_m}\n{method}");
            figure(&plant("wave", &settings), "wave_power_kw_per_m")
        };
        assert_relative(power_kw_m("te_s.csv", ""), number(spectral, "value"), 0.05);

        for (column, file, method) in [
            ("from_te_kw_m", "te_s.csv", ""),
            ("from_te_as_deep_kw_m", "te_s.csv", "flux_method = 'deep'"),
            ("from_tp_kw_m", "tp_s.csv", ""),
        ] {
            assert_relative(power_kw_m(file, method), number(&printed, column), 0.001);
        }
    }
}

#[test]
fn horns_rev_yields_about_what_it_has_metered() {
    let curve = outside_path("horns_rev_1_curve");
    let mut capacity_factor = 0.0;
    for sector in outside("horns_rev_1_wind") {
        let settings = format!(
            "power_curve = {curve:?}\nsiting = 'offshore'\nturbines = 80\nrotor_m = 80
            hub_height_m = 70\nwind_height_m = 70\ndepth_m = 10\ndistance_to_shore_km = 15
            wind_speed_m_s = {}\nweibull_k = {}",
            sector["mean_m_s"], sector["weibull_k"]
        );
        let farm = plant("wind", &settings);
        capacity_factor += number(&sector, "share") * figure(&farm, "capacity_factor");
    }

    let metered = number(&outside("horns_rev")[0], "lifetime_capacity_factor");
    assert_relative(capacity_factor, metered, 0.1);
}

#[test]
fn laying_a_cable_costs_about_what_orbit_finds() {
    for row in outside("orbit_cable_installation") {
        let laying = "cable = { route_factor = 1, supply_usd_per_km = 0 }";
        let settings = format!("distance_to_shore_km = {}\n{laying}", row["length_km"]);
        let found_usd = figure(&plant("otec-closed", &settings), "cable_cost_usd");
        assert_relative(found_usd, number(&row, "usd_2024_example_weather"), 0.3);
    }
}

#[test]
fn offshore_wind_costs_what_it_is_calibrated_to() {
    let baseline = outside("atb_2024_offshore");
    for (foundation, year, depth_m) in [("fixed", "2022", 30), ("floating", "2030", 100)] {
        let mut rows = baseline.iter();
        let row = rows.find(|row| row["foundation"] == foundation && row["year"] == year);
        let site = format!(
            "wind_speed_m_s = 9\ndepth_m = {depth_m}\ndistance_to_shore_km = 30
            distance_to_port_km = 50\nfinance.price_year = 2022"
        );
        let found = figure(&plant("wind", &site), "unit_capex_usd_per_kw");
        assert_relative(
            found,
            number(row.unwrap(), "overnight_usd_2022_per_kw"),
            0.01,
        );
    }
}
