//! The command line: arguments, progress and exit codes, with one file for each command.

mod check;
mod data;
mod explanation;
mod init;
mod inspect;
mod list;
mod plant;
mod progress;
mod run;
mod site;
mod submit;
mod text;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::pipeline::Pipeline;
use crate::run::RunOptions;

/// Site screening for ocean thermal, wave, wind and solar plants: provider grids in, feasibility
/// GeoTIFFs out
#[derive(Parser)]
#[command(
    name = "seascreen",
    version,
    after_help = "Example, with the built-in demo:\n  seascreen init\n  seascreen run pipeline.toml"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Data(data::Data),
    Check(check::Check),
    Run(run::Run),
    Site(site::Site),
    Plant(plant::Plant),
    Inspect(inspect::Inspect),
    List(list::List),
    Merge(run::Merge),
    Submit(submit::Submit),
    /// Print the JSON Schema of pipeline files, for an editor to check and complete them
    #[command(after_help = "Example:\n  seascreen schema > pipeline.schema.json")]
    Schema,
    /// Print a script that completes commands in your shell
    #[command(
        after_help = "Example:\n  seascreen completions bash > ~/.local/share/bash-completion/completions/seascreen"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// A pipeline file, with changes for this once.
#[derive(Args)]
struct Loading {
    /// The pipeline file
    pipeline: PathBuf,
    /// Change a setting: a dotted key and a TOML value or a bare word
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl Loading {
    fn load(&self) -> Result<Pipeline> {
        Pipeline::load_with(&self.pipeline, &self.set)
    }
}

/// Where and how a run works.
#[derive(Args)]
struct Working {
    /// The output folder [default: outputs/<the pipeline's file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Keep the cache here, and not in the output folder
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Compute everything anew, and keep nothing for the next run
    #[arg(long)]
    no_cache: bool,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
}

impl Working {
    fn options(&self, pipeline: &Pipeline) -> RunOptions {
        RunOptions {
            out: self.out.clone().unwrap_or_else(|| pipeline.usual_output()),
            threads: self.threads.map(usize::from),
            cache: self.cache.clone(),
            no_cache: self.no_cache,
        }
    }
}

/// Reads `LON,LAT`.
fn place(text: &str) -> std::result::Result<(f64, f64), String> {
    let number = |text: &str| text.trim().replace('\u{2212}', "-").parse::<f64>().ok();
    match text
        .split_once(',')
        .and_then(|(lon, lat)| number(lon).zip(number(lat)))
    {
        Some((lon, lat)) if lon.abs() <= 720.0 && lat.abs() <= 90.0 => Ok((lon, lat)),
        Some(_) => {
            Err("that is off the globe; give the longitude first, as in -90.5,12.8".to_owned())
        }
        None => Err("write LON,LAT in decimal degrees, as in -90.5,12.8".to_owned()),
    }
}

/// The process's arguments. A place that was pasted with a space after its comma is made one again.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let is_split =
        |words: &[OsString]| words[0] == "--at" && words[1].to_string_lossy().ends_with(',');
    if let Some(at) = arguments.windows(3).position(is_split) {
        let lat = arguments.remove(at + 2);
        arguments[at + 1].push(lat);
    }
    arguments
}

/// Runs the `seascreen` command with the process's arguments.
///
/// The code is 0 on success, 2 for a fault in the arguments, the pipeline or an input, and 1 for
/// anything else.
pub fn command_line() -> ExitCode {
    // What a command returns is its result, for standard output.
    let printed = match Cli::parse_from(arguments()).command {
        Command::Init(command) => command.execute(),
        Command::Data(command) => command.execute(),
        Command::List(command) => command.execute(),
        Command::Schema => Ok(text::json(crate::pipeline::schema())),
        Command::Check(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Site(command) => command.execute(),
        Command::Plant(command) => command.execute(),
        Command::Inspect(command) => command.execute(),
        Command::Merge(command) => command.execute(),
        Command::Submit(command) => command.execute(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "seascreen", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned())
        }
    };
    let print = |text: String| match std::io::stdout()
        .write_all(text.as_bytes())
        .and_then(|()| std::io::stdout().flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::system(format!("cannot print the result: {error}")))
        }
        _ => Ok(()),
    };
    match printed.and_then(print) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            progress::say(&format!("error: {error}"));
            ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
        }
    }
}
