//! A program that uses every public item of the released library.
//!
//! Each signature, field type and trait is spelled out, so that losing one stops this file from
//! compiling. Do not edit it to follow a change in the library.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use seascreen::finance::{Appraisal, Engine, Project, Year};
use seascreen::{Error, Pipeline, Probe, Result, RunOptions};
use serde::Serialize;
use serde_json::Value;

use crate::facts::{Kind, assert_kept};
use crate::json::Types;
use crate::workspace::Workspace;

#[test]
fn types_keep_their_traits() {
    fn automatic<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn cloned<T: Debug + Clone>() {}
    fn copied<T: Debug + Copy + PartialEq>() {}
    fn defaulted<T: Default>() {}
    fn serialised<T: Serialize>() {}
    fn error<T: std::error::Error + Display>() {}

    automatic::<Pipeline>();
    automatic::<RunOptions>();
    automatic::<Probe>();
    automatic::<Error>();
    automatic::<Engine>();
    automatic::<Project>();
    automatic::<Appraisal>();
    automatic::<Year>();
    cloned::<RunOptions>();
    cloned::<Probe>();
    cloned::<Error>();
    cloned::<Engine>();
    copied::<Project>();
    copied::<Appraisal>();
    copied::<Year>();
    defaulted::<Probe>();
    defaulted::<Project>();
    defaulted::<Year>();
    serialised::<Appraisal>();
    serialised::<Year>();
    error::<Error>();
}

#[test]
fn functions_keep_their_signatures() {
    let _: fn() -> ExitCode = seascreen::command_line;
    let _: fn(&str, &str) -> Result<Value> = seascreen::plant;
    let _: fn(&Path) -> Result<Value> = seascreen::inspect;
    let _: fn(&[PathBuf], &Probe) -> Result<Value> = seascreen::probe;
    let _: fn(f64, f64) -> Probe = Probe::at;
    let _: fn(&Error) -> bool = Error::is_bad_input;
    let _: fn(PathBuf) -> RunOptions = RunOptions::new;

    let _: fn(PathBuf) -> Result<Pipeline> = Pipeline::load;
    let _: fn(PathBuf, &[String]) -> Result<Pipeline> = Pipeline::load_with;
    let _: fn(&Pipeline, &RunOptions) -> Result<Value> = Pipeline::run;
    let _: fn(&Pipeline) -> Result<Value> = Pipeline::check;
    let _: fn(&Pipeline, f64, f64) -> Result<Value> = Pipeline::site;

    let _: fn(f64, f64, f64) -> Project = Project::new;
    let _: fn(&str) -> Result<Engine> = Engine::from_toml;
    let _: fn(&Engine, &Project) -> Option<f64> = Engine::levelised_cost;
    let _: fn(&Engine, &Project) -> Option<f64> = Engine::flat_levelised_cost;
    let _: fn(&Engine, &Project, f64) -> Vec<Year> = Engine::ledger;
    let _: fn(&Engine, &Project, f64) -> Appraisal = Engine::appraise;
    let _: fn(&Engine, &Project, f64) -> Appraisal = Engine::appraise_equity;
    let _: fn(&Engine, &[f64]) -> Option<Appraisal> = Engine::appraise_flows;
    let _: fn(&Year) -> Option<f64> = Year::debt_cover;
}

/// A caller's own generic code compiles only while the library asks no more of its arguments.
#[test]
fn generic_functions_keep_their_bounds() {
    fn call(path: impl AsRef<Path>, out: impl Into<PathBuf>, overrides: &[impl AsRef<str>]) {
        assert!(Pipeline::load(&path).is_err());
        assert!(Pipeline::load_with(&path, overrides).is_err());
        assert!(seascreen::probe(&[path], &Probe::default()).is_err());
        RunOptions::new(out);
    }
    call("absent.toml", "out", &["name=Absent"]);
}

#[test]
fn a_pipeline_gives_what_the_commands_print() -> Result<()> {
    let workspace = Workspace::new();
    let pipeline = Pipeline::load_with(workspace.path("small.toml"), &["name=Renamed"])?;
    assert_eq!(pipeline.check()?["name"], "Renamed");

    let site = pipeline.site(-140.55, 10.15)?;
    let printed = workspace.json("site small.toml --at -140.55,10.15 --json");
    assert_eq!(reparsed(&site["plants"]), printed["plants"]);

    let mut options = RunOptions::new("unused");
    assert_eq!(
        (options.threads, &options.cache, options.no_cache),
        (None, &None, false)
    );
    options.out = workspace.path("from_rust");
    options.threads = Some(1_usize);
    options.cache = Some(workspace.path("cache"));
    options.no_cache = false;
    let summary = pipeline.run(&options)?;
    let written: Value = serde_json::from_slice(&workspace.read("from_rust/summary.json")).unwrap();
    assert_eq!(reparsed(&summary), written);
    assert!(workspace.path("cache").is_dir());

    let plant = seascreen::plant("otec-closed", "warm_c = 28\ncold_c = 4")?;
    let printed = workspace.json("plant otec-closed --set warm_c=28 --set cold_c=4 --json");
    assert_eq!(reparsed(&plant), printed);
    Ok(())
}

/// Parsing JSON may move a number's last digit, so both sides of a comparison go through it.
fn reparsed(value: &Value) -> Value {
    serde_json::from_str(&value.to_string()).unwrap()
}

#[test]
fn a_file_is_inspected_and_probed() -> Result<()> {
    let workspace = Workspace::new();
    let path = workspace.path("inputs/ocean.nc");
    assert!(seascreen::inspect(&path)?["usable_as"]["ocean_temperature"].is_array());

    let mut probe = Probe::at(-141.5, 9.0);
    let place: [f64; 2] = [probe.lon, probe.lat];
    assert_eq!(place, [-141.5, 9.0]);
    probe.variable = Some(String::from("thetao"));
    probe.depth_m = Some(1000_f64);
    probe.time = Some(String::from("2021-04-16"));
    assert_eq!(seascreen::probe(&[path], &probe)?["value"], 4.6);
    Ok(())
}

#[test]
fn a_users_fault_is_bad_input() {
    let result: std::result::Result<Value, Error> = seascreen::plant("wind", "turbins = 3");
    let error = result.unwrap_err();
    assert!(error.is_bad_input());
    assert!(error.to_string().contains("turbins"));
}

/// Without discounting, each expected value follows from the project by plain arithmetic.
#[test]
fn the_finance_engine_keeps_its_fields() -> Result<()> {
    let engine = Engine::from_toml("discount_rate = 0\nlife_years = 10\ndebt_fraction = 0.5")?;
    let mut project = Project::new(1000.0, 20.0, 10.0);
    let given: [f64; 3] = [project.capex, project.fixed_opex, project.output];
    assert_eq!(given, [1000.0, 20.0, 10.0]);
    project.variable_opex = 2_f64;
    project.credit = 10_f64;
    project.replacement = 0_f64;
    assert_near([engine.levelised_cost(&project).unwrap()], [13.0]);
    assert_near([engine.flat_levelised_cost(&project).unwrap()], [13.0]);

    let ledger = engine.ledger(&project, 23.0);
    let year = ledger[1];
    assert_eq!(year.year, 1_u32);
    assert_near(
        [year.output, year.revenue, year.credit],
        [10.0, 230.0, 10.0],
    );
    assert_near(
        [year.opex, year.replacement, year.project_flow],
        [40.0, 0.0, 200.0],
    );
    assert_near(
        [year.interest, year.principal, year.debt_balance],
        [0.0, 50.0, 450.0],
    );
    assert_near(
        [year.depreciation, year.taxable, year.tax],
        [50.0, 150.0, 0.0],
    );
    assert_near([year.equity_flow, year.debt_cover().unwrap()], [150.0, 4.0]);

    let appraisal = engine.appraise(&project, 23.0);
    let indicators: [Option<f64>; 5] = [
        appraisal.payback_years,
        appraisal.discounted_payback_years,
        appraisal.benefit_cost,
        appraisal.return_on_investment,
        appraisal.least_debt_cover,
    ];
    assert_near(indicators.map(Option::unwrap), [5.0, 5.0, 2.0, 0.2, 4.0]);
    assert_near(
        [appraisal.npv, engine.appraise_equity(&project, 23.0).npv],
        [1000.0, 1000.0],
    );
    let doubled = engine.appraise_flows(&[-1.0, 2.0]).unwrap();
    let several_irr: bool = doubled.several_irr;
    assert!(!several_irr);
    assert_near([doubled.irr.unwrap()], [1.0]);

    let mut types = Types::default();
    types.add("Year", &serde_json::to_value(year).unwrap());
    types.add("Appraisal", &serde_json::to_value(appraisal).unwrap());
    assert_kept("library_keys", Kind::Types, &types.into_facts());
    Ok(())
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_near, "found {found:?}, expected {expected:?}");
}
