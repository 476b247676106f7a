//! Where a file does not say enough, the message lists what was found and the line to add, and that
//! line works.

use super::writer::{FLOAT, Nc, Role, Store};
use super::*;

fn hourly(workspace: &Workspace, name: &str) -> Nc {
    Nc::new(workspace, name).time(&[0.0, 1.0], HOURS).degrees()
}

#[test]
fn a_wind_needs_its_unit_and_its_height() {
    let workspace = sea();
    hourly(&workspace, "w.nc").variable("WSPD", FLOAT, "", |_| 18.0);
    refused(
        &workspace,
        "wind = 'w.nc'",
        &["w.nc", "`WSPD`", "height_m = "],
    );
    refused(
        &workspace,
        "wind = { path = 'w.nc', height_m = 100 }",
        &["no units", "units = \"m/s\""],
    );
    Reading::of(
        &workspace,
        "wind = { path = 'w.nc', height_m = 100, units = 'knots' }",
    )
    .has(SPEED, 9.26, 1e-5);
}

#[test]
fn several_candidates_are_listed_and_none_is_guessed() {
    let workspace = sea();
    let named = "units=degC;standard_name=sea_water_temperature";
    let file = Nc::new(&workspace, "t.nc").depth(&[20.0, 1000.0]).degrees();
    file.variable("observed", FLOAT, named, |_| 20.0)
        .variable("modelled", FLOAT, named, |_| 21.0);
    refused(
        &workspace,
        "ocean_temperature = 't.nc'",
        &[
            "`modelled` (degC), `observed` (degC)",
            "variable = \"observed\"",
        ],
    );
    refused(
        &workspace,
        "ocean_temperature = { path = 't.nc', variable = 'modeled' }",
        &["`modelled`"],
    );
    Reading::of(
        &workspace,
        "ocean_temperature = { path = 't.nc', variable = 'modelled' }",
    )
    .has(WARM, 21.0, 1e-6);
    refused(
        &workspace,
        "waves = 't.nc'",
        &["no significant wave height", "`observed`", "hs = "],
    );
}

#[test]
fn the_kind_of_a_period_is_never_guessed_and_its_conversion_is_stated() {
    let workspace = sea();
    hourly(&workspace, "w.nc")
        .variable("hs", FLOAT, "units=m", |_| 2.0)
        .variable("period", FLOAT, "units=s", |_| 10.0);
    refused(
        &workspace,
        "waves = 'w.nc'",
        &["`period` (s)", "period_kind = "],
    );
    refused(
        &workspace,
        "waves = { path = 'w.nc', period = 'period' }",
        &["not known which period", "period_kind = "],
    );
    let as_kind = |kind: &str| {
        let waves =
            format!("waves = {{ path = 'w.nc', period = 'period', period_kind = '{kind}' }}");
        Reading::of(
            &workspace,
            &format!("{waves}\n[resource]\nte_over_tp = 0.86"),
        )
    };
    as_kind("te").has("wave_power_kw_per_m", 0.490_27 * 40.0, 0.01);
    as_kind("tp")
        .has("wave_power_kw_per_m", 0.490_27 * 34.4, 0.01)
        .warns("× Tp");
}

#[test]
fn values_outside_the_physical_range_are_caught_after_conversion() {
    let workspace = sea();
    let write = |store: Store, attributes: &str, value: f64| {
        Nc::new(&workspace, "t.nc")
            .depth(&[20.0, 1000.0])
            .degrees()
            .variable("thetao", store, attributes, |_| value);
    };
    let input = "ocean_temperature = 't.nc'";
    write(Store::Short, "units=degC", -11_800.0);
    refused(
        &workspace,
        input,
        &["t.nc", "-11800", "physical range", "scale_factor"],
    );
    write(FLOAT, "units=K", 27.0);
    refused(&workspace, input, &["-246.15", "units = "]);
    write(FLOAT, "", 300.15);
    refused(&workspace, input, &["300.15", "units = "]);
    Reading::of(
        &workspace,
        "ocean_temperature = { path = 't.nc', units = 'K' }",
    )
    .has(WARM, 27.0, 1e-4);
    write(FLOAT, "units=furlongs", 27.0);
    refused(&workspace, input, &["`furlongs` is not a known unit"]);
}

#[test]
fn net_radiation_is_refused_even_when_it_is_named() {
    let workspace = sea();
    hourly(&workspace, "s.nc")
        .variable("ssr", FLOAT, "units=J m**-2", |_| 1e6)
        .variable("fsr", FLOAT, "units=m", |_| 0.1);

    for solar in ["'s.nc'", "{ path = 's.nc', ghi = 'ssr' }"] {
        refused(
            &workspace,
            &format!("solar = {solar}"),
            &["`ssr`", "net radiation", "`ssrd`"],
        );
    }
}

#[test]
fn axes_with_no_known_name_are_named_in_the_pipeline_and_projected_ones_are_refused() {
    let workspace = sea();
    let write = |across: &str, attributes: &str| {
        Nc::new(&workspace, "w.nc")
            .axis(Role::Lat, "row", &steps(9.0, 1.0, 8), attributes)
            .axis(Role::Lon, across, &steps(-95.0, 1.0, 9), attributes)
            .variable("si100", FLOAT, "units=m/s", |at| at.lat);
    };
    write("column", "");
    refused(&workspace, "wind = 'w.nc'", &["(row, column)", "axes = "]);
    Reading::of(
        &workspace,
        "wind = { path = 'w.nc', axes = { lon = 'column', lat = 'row' } }",
    )
    .has(SPEED, PLACE.1, 1e-4);
    write("x", "units=degrees;standard_name=grid_longitude");
    refused(&workspace, "wind = 'w.nc'", &["rotated", "regrid"]);
}

#[test]
fn files_that_do_not_belong_together_are_named() {
    let workspace = sea();
    hourly(&workspace, "u.nc").variable("u100", FLOAT, "units=m/s", |_| 3.0);
    Nc::new(&workspace, "later.nc")
        .time(&[5.0], HOURS)
        .degrees()
        .variable("v100", FLOAT, "units=m/s", |_| 4.0);
    refused(
        &workspace,
        "wind = ['u.nc', 'later.nc']",
        &["later.nc", "no time step"],
    );
    let shifted = Nc::new(&workspace, "shifted.nc")
        .time(&[0.0, 1.0], HOURS)
        .mesh(Mesh(BOX, 1.0));
    shifted.variable("v100", FLOAT, "units=m/s", |_| 4.0);
    refused(
        &workspace,
        "wind = ['u.nc', 'shifted.nc']",
        &["shifted.nc", "does not line up", "u.nc"],
    );
    refused(
        &workspace,
        "wind = 'u.nc'",
        &["pair of components", "`u100`"],
    );
    refused(&workspace, "wind = []", &["inputs.wind"]);
}
