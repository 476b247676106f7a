//! The script that `seascreen data` prints, under the real cdsapi.

use std::process::Command;

use serde_json::json;

use super::{Study, TOKEN, WAVE_FIELDS_PER_MONTH, uses_the_air};
use crate::fetch::proxy::Fault;
use crate::fetch::stand_in::{kill_at_fault, python};
use crate::harness::Outcome;

impl Study {
    /// Prepares the script that `seascreen data` prints, to run under the real cdsapi.
    fn script(&self, years: &str, plant: &str) -> Command {
        let plant = format!("plants.p.model={plant}");
        let arguments = ["data", "p.toml", "--years", years, "--set", &plant];
        let printed = self.workspace.seascreen(&arguments).succeeds().out;
        let (_, script) = printed.split_once("<<'END'\n").unwrap();
        self.workspace
            .write("script.py", script.strip_suffix("END\n").unwrap());

        let mut command = self.workspace.program(&python(), &["script.py"]);
        command
            .env("CDSAPI_URL", self.server.proxy.url("/api"))
            .env("CDSAPI_KEY", TOKEN);
        command
    }
}

#[test]
#[ignore = "needs a private network"]
fn the_printed_script_halves_resumes_and_skips_under_the_real_cdsapi() {
    let study = Study::new("2020");
    let proxy = &study.server.proxy;
    study.set_habits(json!({ "max_fields": 6 * WAVE_FIELDS_PER_MONTH }));
    proxy.inject_after(1, "/cache/1", 1, Fault::Stall);
    kill_at_fault(&mut study.script("2019-2020", "wave"), proxy);
    // Two years and then one were refused, and the size that worked was kept.
    assert_eq!(study.submissions(), 4);

    study.start_anew(json!({}));
    Outcome::of(&mut study.script("2019-2020", "wave")).succeeds();
    assert_eq!(study.accepted_months(), [(7, 6), (1, 12)]);
    study.assert_gives_the_waves(&["inputs.waves=era5_waves_*.nc"]);

    study.start_anew(json!({}));
    Outcome::of(&mut study.script("2019-2020", "wave")).succeeds();
    assert_eq!(study.submissions(), 0);

    // A month's file that was cut short under its final name is not taken for done.
    let half_year = study.workspace.path("era5_waves_2019-01-01_2019-06-30.nc");
    let bytes = std::fs::read(&half_year).unwrap();
    std::fs::remove_file(half_year).unwrap();
    study
        .workspace
        .write("era5_waves_2019_02.nc", &bytes[..bytes.len() / 2]);
    study.start_anew(json!({ "max_fields": WAVE_FIELDS_PER_MONTH - 1 }));
    Outcome::of(&mut study.script("2019-2020", "wave")).succeeds();
    assert_eq!(study.accepted_months().len(), 12);
    study.assert_gives_the_waves(&["inputs.waves=era5_waves_*.nc"]);

    study.start_anew(json!({}));
    Outcome::of(&mut study.script("2019", "wind")).succeeds();
    assert_eq!(study.accepted_months(), [(1, 12)]);
    let set = ["inputs.wind=era5_wind_*.nc", "plants.p.model=wind"];
    assert!(uses_the_air(&study.workspace.run("wind", &set)));
}
