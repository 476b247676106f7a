//! The text of a pipeline that is being drafted.
//!
//! Each line is tried before it is written. One that fails is kept as a comment with the reason, so
//! that the whole runs as it is.

use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::pipeline::Version;
use crate::text::printable;

const INTRODUCTION: &str = "\
# Written by `seascreen init`. Check it with `seascreen check`, and run it with `seascreen run`.
# `seascreen list` shows every setting. Paths are relative to this file.
";

pub(super) const NAME_LINE: &str = "# name = \"My region\"\n";
pub(super) const LANGUAGE_LINE: &str =
    "# language = \"es\"  # of the report and the QGIS legends\n";

const OPTIONAL_RESOURCE: &str = "\
# cold_depth_m = 1000       # of OTEC's cold intake
# wind_height_m = 100       # of the wind maps
# min_landing_area_km2 = 1  # smaller land is no shore
";

const OPTIONAL_TABLES: &str = "
[cyclones]
# return_period_years = 50  # of the map of cyclone wind

[finance]
# discount_rate = 0.08
# tariff_usd_per_mwh = 200  # adds maps of net present value, rate of return and payback

[ranking]
# top = 20
# min_spacing_km = 25
";

/// Checks the text of a pipeline, and gives the bounds of its grid.
pub(crate) type PipelineCheck<'a> = &'a dyn Fn(&str) -> Result<Bounds>;

/// A place in the text at which lines can be added.
#[derive(Clone, Copy)]
pub(super) enum Section {
    Region,
    Inputs,
    /// Whole tables after `[inputs]`, such as plants and exclusions.
    Tables,
    Resource,
}

pub(super) struct PipelineText<'a> {
    /// The lines between the version and the first table.
    head: String,
    region: String,
    inputs: String,
    tables: String,
    resource: String,
    check: PipelineCheck<'a>,
    /// The reason for each thing that was left out.
    pub(super) omissions: Vec<String>,
}

impl<'a> PipelineText<'a> {
    pub(super) fn new(check: PipelineCheck<'a>) -> Self {
        Self {
            head: format!("{NAME_LINE}{LANGUAGE_LINE}"),
            region: String::new(),
            inputs: String::new(),
            tables: String::new(),
            resource: String::new(),
            check,
            omissions: Vec::new(),
        }
    }

    pub(super) fn set_head(&mut self, lines: String) {
        self.head = lines;
    }

    /// Whether the input `key` has been added, and not only as a comment.
    pub(super) fn has_input(&self, key: &str) -> bool {
        sets(&self.inputs, key)
    }

    pub(super) fn text(&self) -> String {
        let Self {
            head,
            region,
            inputs,
            tables,
            ..
        } = self;
        let mut resource = self.resource.clone();
        for hint in OPTIONAL_RESOURCE.lines() {
            let key = hint.split(' ').nth(1).unwrap_or_default();
            if !sets(&self.resource, key) {
                resource += &format!("{hint}\n");
            }
        }

        let version = Version::latest().number;
        format!(
            "{INTRODUCTION}\
             version = {version}\n\
             {head}\n\
             [region]  # all of the bathymetry, unless there is a bbox or a boundary\n\
             {region}\n\
             [inputs]\n\
             {inputs}{tables}\n\
             [resource]\n\
             {resource}{OPTIONAL_TABLES}"
        )
    }

    /// Checks the pipeline as it stands, and gives the bounds of its grid.
    pub(super) fn check(&self) -> Result<Bounds> {
        (self.check)(&self.text())
    }

    /// Checks the pipeline as it would be with `lines`, and leaves it unchanged.
    pub(super) fn check_with(&mut self, section: Section, lines: &str) -> Result<Bounds> {
        let length = self.section(section).len();
        self.add(section, lines);
        let outcome = self.check();
        self.section(section).truncate(length);
        outcome
    }

    /// Adds `lines` without checking them.
    pub(super) fn add(&mut self, section: Section, lines: &str) {
        self.section(section).push_str(lines);
    }

    /// Adds `lines`, as a comment if they fail the check. Returns whether they passed.
    pub(super) fn try_add(&mut self, section: Section, lines: &str) -> bool {
        match self.check_with(section, lines) {
            Ok(_) => {
                self.add(section, lines);
                true
            }
            Err(error) => {
                self.omit_failed(section, lines, &error);
                false
            }
        }
    }

    /// Adds `lines` as a comment, under the error of their check.
    pub(super) fn omit_failed(&mut self, section: Section, lines: &str, error: &Error) {
        // An error starts with a line number, which is not that of the finished text.
        let error = error.to_string();
        match error.split_once(": `") {
            Some((_, from_key)) => self.omit(section, lines, &format!("`{from_key}")),
            None => self.omit(section, lines, &error),
        }
    }

    /// Adds `lines` as a comment, under the reason why they are left out.
    pub(super) fn omit(&mut self, section: Section, lines: &str, reason: &str) {
        let mut comment = String::new();
        if lines.starts_with('\n') {
            comment.push('\n');
        }
        comment += &format!("# Left out: {}\n", printable(reason));
        for line in lines.trim_start().lines() {
            comment += &format!("# {line}\n");
        }
        self.add(section, &comment);
        self.omissions.push(reason.to_owned());
    }

    /// Turns all that a section holds into a comment, under the reason why it is left out.
    pub(super) fn retract(&mut self, section: Section, reason: &str) {
        let lines = std::mem::take(self.section(section));
        self.omit(section, &lines, reason);
    }

    fn section(&mut self, section: Section) -> &mut String {
        match section {
            Section::Region => &mut self.region,
            Section::Inputs => &mut self.inputs,
            Section::Tables => &mut self.tables,
            Section::Resource => &mut self.resource,
        }
    }
}

/// Whether any of `lines` gives `key` a value.
fn sets(lines: &str, key: &str) -> bool {
    let start = format!("{key} = ");
    lines.lines().any(|line| line.starts_with(&start))
}

/// `text` as a TOML string on one line.
pub(super) fn quoted(text: &str) -> String {
    // A JSON string is valid TOML, except that TOML wants the delete character escaped too.
    let json = serde_json::Value::from(text).to_string();
    json.replace('\u{7f}', "\\u007f")
}
