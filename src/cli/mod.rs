//! The command line: arguments, progress and exit codes, with one file for each command.

mod check;
mod closing;
mod data;
mod explanation;
mod fetch;
mod init;
mod inspect;
mod list;
mod plant;
mod progress;
mod run;
mod site;
mod stdout;
mod submit;
mod text;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand, value_parser};

use crate::error::{Error, Result};
use crate::grid::LonLat;
use crate::pipeline::Pipeline;
use crate::run::RunOptions;

/// The exit code for a fault in the arguments, the pipeline or an input. It is clap's code too.
const EXIT_BAD_INPUT: u8 = 2;
/// The exit code for any other failure, such as a full disk.
const EXIT_FAILURE: u8 = 1;
/// A larger `--threads` is taken for a slip.
const MAX_THREADS: i64 = 1024;
const MAX_LATITUDE_DEG: f64 = 90.0;
/// Some grids count longitudes past 180° or 360°, so up to two turns are allowed.
const MAX_LONGITUDE_DEG: f64 = 720.0;
/// The typographic minus, which comes with numbers that are pasted from a document.
const MINUS_SIGN: char = '\u{2212}';

/// Site screening for ocean thermal, wave, wind and solar plants: provider grids in, feasibility
/// GeoTIFFs out
#[derive(Parser)]
#[command(
    name = "seascreen",
    version,
    after_help = "Example, with the built-in demo:\n  \
                  seascreen init\n  \
                  seascreen run pipeline.toml"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Fetch(fetch::Fetch),
    Data(data::Data),
    Check(check::Check),
    Run(run::Run),
    Site(site::SiteCommand),
    Plant(plant::PlantCommand),
    Inspect(inspect::Inspect),
    List(list::ListTopics),
    Merge(run::Merge),
    Submit(submit::Submit),
    /// Print the JSON Schema of pipeline files, for an editor to check and complete them
    #[command(after_help = "Example:\n  seascreen schema > pipeline.schema.json")]
    Schema,
    /// Print a script that completes commands in your shell
    #[command(after_help = "Example:\n  seascreen completions bash > \
                            ~/.local/share/bash-completion/completions/seascreen")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// Runs the command, and returns its result for standard output.
    fn execute(self) -> Result<Printout> {
        let text = match self {
            Self::Fetch(command) => return command.execute(),
            Self::Init(command) => command.execute(),
            Self::Data(command) => command.execute(),
            Self::Check(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Site(command) => command.execute(),
            Self::Plant(command) => command.execute(),
            Self::Inspect(command) => command.execute(),
            Self::List(command) => command.execute(),
            Self::Merge(command) => command.execute(),
            Self::Submit(command) => command.execute(),
            Self::Schema => Ok(text::json(crate::pipeline::schema())),
            Self::Completions { shell } => Ok(completion_script(shell)),
        }?;
        Ok(Printout {
            text,
            failure: None,
        })
    }
}

/// What a command prints. One that did only a part of its work has a failure too.
struct Printout {
    text: String,
    failure: Option<Error>,
}

fn completion_script(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "seascreen", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// A pipeline file, with changes for this once.
#[derive(Args)]
struct PipelineArgs {
    /// The pipeline file
    pipeline: PathBuf,
    /// Change a setting: a dotted key and a TOML value or a bare word
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl PipelineArgs {
    fn load(&self) -> Result<Pipeline> {
        Pipeline::load_with(&self.pipeline, &self.set)
    }
}

/// Where and how a run works.
#[derive(Args)]
struct RunArgs {
    /// The output folder [default: outputs/<the pipeline's file stem>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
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

impl RunArgs {
    fn options(&self, pipeline: &Pipeline) -> RunOptions {
        let out = match &self.out {
            Some(folder) => folder.clone(),
            None => pipeline.default_output_folder(),
        };
        RunOptions {
            out,
            threads: self.threads.map(usize::from),
            cache: self.cache.clone(),
            no_cache: self.no_cache,
        }
    }
}

/// Reads `LON,LAT` into a longitude and a latitude, in degrees.
fn place(text: &str) -> std::result::Result<LonLat, String> {
    let Some(place) = parse_lon_lat(text) else {
        return Err("write LON,LAT in decimal degrees, as in -90.5,12.8".to_owned());
    };

    if place.lon.abs() <= MAX_LONGITUDE_DEG && place.lat.abs() <= MAX_LATITUDE_DEG {
        Ok(place)
    } else {
        Err("that is off the globe; give the longitude first, as in -90.5,12.8".to_owned())
    }
}

fn parse_lon_lat(text: &str) -> Option<LonLat> {
    let text = text.replace(MINUS_SIGN, "-");
    let (lon, lat) = text.split_once(',')?;
    Some(LonLat {
        lon: lon.trim().parse().ok()?,
        lat: lat.trim().parse().ok()?,
    })
}

/// Reads `FIRST-LAST`, or one year, within the years that are `known`.
fn year_range(
    text: &str,
    known: RangeInclusive<u32>,
) -> std::result::Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last))
            if first <= last && known.contains(&first) && known.contains(&last) =>
        {
            Ok(first..=last)
        }
        _ => Err(format!(
            "write two years from {} on, as in 2011-2020",
            known.start()
        )),
    }
}

/// The process's arguments.
///
/// The shell splits a place that was pasted with a space after its comma, as in `--at -90.5, 12.8`.
/// Its two halves are joined again here.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if let Some(flag_index) = arguments.windows(3).position(is_split_place) {
        let lat = arguments.remove(flag_index + 2);
        arguments[flag_index + 1].push(lat);
    }
    arguments
}

fn is_split_place(words: &[OsString]) -> bool {
    matches!(words, [flag, lon, _lat] if flag == "--at" && lon.to_string_lossy().ends_with(','))
}

/// Runs the `seascreen` command with the process's arguments.
///
/// The code is 0 on success, 2 for a fault in the arguments, the pipeline or an input, and 1 for
/// anything else.
///
/// This program takes every command that `seascreen` does, such as `run pipelines/guatemala.toml`:
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     seascreen::command_line()
/// }
/// ```
pub fn command_line() -> ExitCode {
    let command = Cli::parse_from(arguments()).command;
    let Err(error) = execute_and_print(command) else {
        return ExitCode::SUCCESS;
    };

    progress::say(&format!("error: {error}"));
    if error.is_bad_input() {
        ExitCode::from(EXIT_BAD_INPUT)
    } else {
        ExitCode::from(EXIT_FAILURE)
    }
}

fn execute_and_print(command: Command) -> Result<()> {
    let printout = stdout::silenced(|| command.execute())?;
    // A reader such as `head` closes the pipe when it has all that it wants.
    if let Err(error) = write_to_stdout(&printout.text)
        && error.kind() != ErrorKind::BrokenPipe
    {
        return Err(Error::system(format!("cannot print the result: {error}")).caused_by(error));
    }
    printout.failure.map_or(Ok(()), Err)
}

fn write_to_stdout(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}
