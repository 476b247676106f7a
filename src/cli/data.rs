//! `seascreen data`: prints the requests that would get a pipeline's inputs. It downloads nothing.

use std::ops::RangeInclusive;

use clap::Args;
use serde_json::json;

use super::{PipelineArgs, text};
use crate::error::Result;
use crate::init::requests::{Era5Download, Requests};
use crate::text::printable;

/// GLORYS begins in this year.
const FIRST_YEAR: u32 = 1993;
/// A later year is taken for a slip of the keyboard.
const LAST_YEAR: u32 = 2199;

const GEBCO_HEADING: &str = "
# bathymetry: GEBCO, from https://download.gebco.net, as a 2D netCDF grid (not the TID grid)
";

const ERA5_SCRIPT_START: &str = concat!(
    "
# ERA5. Needs `pip install cdsapi` and a free account at the Climate Data Store.
# Run it again after a stop, and it goes on from the files in this folder.
python3 - <<'END'
",
    include_str!("era5_download.py")
);

/// Print the provider requests that would get a pipeline's inputs
#[derive(Args)]
#[command(after_help = "Example:\n  seascreen data template.toml \
        --set 'region.bbox=[-94,10,-88,15]' --years 2016-2020")]
pub(super) struct Data {
    #[command(flatten)]
    loading: PipelineArgs,
    /// The first and last year
    #[arg(long, value_name = "FIRST-LAST", default_value = "2011-2020", value_parser = years)]
    years: RangeInclusive<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn years(text: &str) -> std::result::Result<RangeInclusive<u32>, String> {
    super::year_range(text, FIRST_YEAR..=LAST_YEAR)
}

impl Data {
    pub(super) fn execute(self) -> Result<String> {
        let pipeline = self.loading.load()?;
        let requests = Requests::new(&pipeline, &self.years)?;
        if self.json {
            return Ok(text::json(json!(requests)));
        }
        Ok(shell_script(&pipeline.name(), &requests))
    }
}

/// The requests as a script that a shell can run.
fn shell_script(name: &str, requests: &Requests) -> String {
    let name = printable(name);
    let mut script =
        format!("# Requests for {name}, with a margin. Nothing has been downloaded.\n");

    script += GEBCO_HEADING;
    for bounds in &requests.gebco {
        script += &format!("#   {}\n", text::brief("", &json!(bounds)));
    }

    for command in requests.copernicus_marine.values().flatten() {
        script += &format!(
            "\n# {}: {}. Needs `pip install copernicusmarine` and a free account.\n{}\n",
            command.input,
            command.title,
            command.words.join(" ")
        );
    }

    if !requests.era5.is_empty() {
        script += ERA5_SCRIPT_START;
        for download in &requests.era5 {
            script += &era5_call(download, requests.years);
        }
        script += "END\n";
    }
    script
}

/// Python that downloads one input.
fn era5_call(download: &Era5Download, [first, last]: [u32; 2]) -> String {
    let Era5Download {
        input,
        dataset,
        request,
    } = download;
    let mut form = String::new();
    for (key, value) in json!(request).as_object().into_iter().flatten() {
        // The script chooses the days of each request.
        if key == "day" {
            continue;
        }
        let value = value.to_string().replace(',', ", ");
        form += &format!("    \"{key}\": {value},\n");
    }

    format!(
        r#"

# {input} = "era5_{input}_*.nc"
download("{input}", "{dataset}", ({first}, {last}), {{
{form}}})
"#
    )
}
