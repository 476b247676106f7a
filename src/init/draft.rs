//! A commented pipeline for some downloads. Each line is tried before it is written, and one that
//! fails is kept as a comment with the reason, so that the whole runs as it is.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::grid::Bounds;
use crate::input::inspect;
use crate::input::kinds::{BOUNDARY, Content, EXCLUSION, Geometry, KINDS, Starter, series_kinds};
use crate::pipeline::FORMAT_VERSION;
use crate::text::printable;

const ENDING: &str = "
[resource]
# cold_depth_m = 1000       # of OTEC's cold intake
# wind_height_m = 100       # of the wind maps
# min_landing_area_km2 = 1  # smaller land is no shore

[finance]
# discount_rate = 0.08
# tariff_usd_per_mwh = 200  # adds maps of net present value, rate of return and payback

[ranking]
# top = 20
# min_spacing_km = 25
";

/// Tries a pipeline's text, and gives the bounds of its grid.
pub(crate) type Trial<'a> = &'a dyn Fn(&str) -> Result<Bounds>;

/// One file, and what it was taken to be.
struct Download {
    /// As the pipeline writes it.
    path: String,
    name: String,
    facts: Value,
}

impl Download {
    fn is(&self, role: &str) -> bool {
        self.facts["usable_as"].get(role).is_some()
    }

    fn vector_role(&self) -> Option<&'static str> {
        let layer = &self.facts["layers"].as_array()?[0];
        let mut roles = Vec::new();
        for kind in KINDS.iter().copied().chain([&BOUNDARY, &EXCLUSION]) {
            let Content::Features {
                geometry,
                name_hints,
            } = kind.content
            else {
                continue;
            };
            let has_geometry = match geometry {
                Geometry::Any => true,
                Geometry::Polygons => layer["polygons"].as_u64() > Some(0),
                Geometry::Points => layer["points"].as_u64() > Some(0),
            };
            if has_geometry && name_hints.iter().any(|hint| self.name.contains(hint)) {
                roles.push((geometry, kind.key));
            }
        }
        roles
            .into_iter()
            .min_by_key(|(geometry, _)| *geometry)
            .map(|(_, key)| key)
    }

    fn grid(&self) -> Option<&Value> {
        self.facts["variables"]
            .as_array()?
            .iter()
            .find(|variable| variable.get("bounds").is_some())
    }

    fn bounds(&self) -> Option<Bounds> {
        let [west, south, east, north] =
            serde_json::from_value(self.grid()?["bounds"].clone()).ok()?;
        Some(Bounds {
            west,
            south,
            east,
            north,
        })
    }

    /// Its cells' height, in ten-thousandths of a degree.
    fn coarseness(&self) -> Option<u32> {
        let Bounds { south, north, .. } = self.bounds()?;
        Some((1e4 * (north - south) / self.grid()?["size"][1].as_f64()?).round() as u32)
    }

    /// Why it is of no use as it is, and what to do.
    fn remedy(&self) -> String {
        match self.facts["series"].as_object().and_then(|series| series.keys().next()) {
            Some(key) => format!("it is the series of one place. As `{key}` under [inputs], it would stand in for every cell"),
            None if self.facts.get("layers").is_some() => {
                "its name does not say what it is for. Add it as a `boundary`, `coastline`, `ports`, `zones` or [[exclude]]".to_owned()
            }
            None => "it does not say enough to be used as it is. Add it under [inputs] as what it holds, and `seascreen check` will name what is lacking".to_owned(),
        }
    }
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

fn paths(files: &[&Download]) -> String {
    match files {
        [one] => quoted(&one.path),
        _ => format!(
            "[\n{}]",
            files
                .iter()
                .map(|file| format!("  {},\n", quoted(&file.path)))
                .collect::<String>()
        ),
    }
}

fn commented(lines: &str, why: &str) -> String {
    format!(
        "# Left out: {}\n{}",
        printable(why),
        lines
            .lines()
            .map(|line| format!("# {line}\n"))
            .collect::<String>()
    )
}

/// The pipeline so far.
struct Draft<'a> {
    region: String,
    inputs: String,
    rest: String,
    trial: Trial<'a>,
    /// What was left out, and why.
    omissions: Vec<String>,
}

#[derive(Clone, Copy)]
enum Section {
    Region,
    Inputs,
    Rest,
}

impl Draft<'_> {
    fn text(&self) -> String {
        format!(
            "# Written by `seascreen init`. Check it with `seascreen check`, and run it with `seascreen run`.\n\
             # `seascreen list` shows every setting. Paths are relative to this file.\n\
             version = {FORMAT_VERSION}\n# name = \"My region\"\n# language = \"es\"  # of the report and the QGIS legends\n\n\
             [region]  # all of the bathymetry, unless there is a bbox or a boundary\n{}\n[inputs]\n{}{}{ENDING}",
            self.region, self.inputs, self.rest
        )
    }

    fn section(&mut self, section: Section) -> &mut String {
        match section {
            Section::Region => &mut self.region,
            Section::Inputs => &mut self.inputs,
            Section::Rest => &mut self.rest,
        }
    }

    /// Whether the pipeline would hold with `lines` too.
    fn try_with(&mut self, section: Section, lines: &str) -> Result<Bounds> {
        let length = self.section(section).len();
        self.section(section).push_str(lines);
        let outcome = (self.trial)(&self.text());
        self.section(section).truncate(length);
        outcome
    }

    /// Adds `lines`, as a comment if they fail.
    fn offer(&mut self, section: Section, lines: &str) -> bool {
        let outcome = self.try_with(section, lines);
        match &outcome {
            Ok(_) => self.section(section).push_str(lines),
            Err(error) => self.omit(section, lines, &error.to_string()),
        }
        outcome.is_ok()
    }

    fn omit(&mut self, section: Section, lines: &str, why: &str) {
        // The line that a trial names is not the one that is written.
        let why = why
            .split_once(": `")
            .map_or(why.to_owned(), |(_, rest)| format!("`{rest}"));
        let gap = if lines.starts_with('\n') { "\n" } else { "" };
        self.section(section)
            .push_str(&format!("{gap}{}", commented(lines.trim_start(), &why)));
        self.omissions.push(why);
    }

    /// Adds as many of `files` to the input `key` as go together. Returns those.
    fn input<'b>(&mut self, key: &str, mut files: Vec<&'b Download>) -> Vec<&'b Download> {
        let line = |files: &[&Download]| format!("{key} = {}\n", paths(files));
        let mut taken = Vec::new();
        if !files.is_empty() && self.try_with(Section::Inputs, &line(&files)).is_ok() {
            taken = files;
        } else {
            // Of two products, the finer is kept.
            files.sort_by_key(|file| file.coarseness());
            for file in files {
                match self.try_with(Section::Inputs, &line(&[&taken[..], &[file]].concat())) {
                    Ok(_) => taken.push(file),
                    Err(error) => self.omit(Section::Inputs, &line(&[file]), &error.to_string()),
                }
            }
        }
        self.inputs
            .extend((!taken.is_empty()).then(|| line(&taken)));
        taken
    }
}

/// `file` as seen from `folder`, or whole if it is not under that.
fn relative(file: &Path, folder: &Path) -> Result<String> {
    let whole = |path: &Path| {
        std::path::absolute(if path.as_os_str().is_empty() {
            Path::new(".")
        } else {
            path
        })
        .map_err(|error| Error::file(path, error))
    };
    let (file, folder): (PathBuf, PathBuf) = (whole(file)?, whole(folder)?);
    let path = file.strip_prefix(&folder).unwrap_or(&file).to_str();
    path.map(str::to_owned).ok_or_else(|| {
        Error::file(
            &file,
            "its name is not UTF-8 text, which a pipeline needs. Rename it",
        )
    })
}

/// The text of a pipeline in `folder` for `files`, and what had to be left out of it.
pub(crate) fn draft(
    files: &[PathBuf],
    folder: &Path,
    trial: Trial,
) -> Result<(String, Vec<String>)> {
    let mut draft = Draft {
        region: String::new(),
        inputs: String::new(),
        rest: String::new(),
        trial,
        omissions: Vec::new(),
    };
    let (mut downloads, mut unread) = (Vec::new(), Vec::new());
    for file in files {
        let (path, name) = (
            relative(file, folder)?,
            file.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .to_lowercase(),
        );
        match inspect(file) {
            Ok(facts) => downloads.push(Download { path, name, facts }),
            Err(error) if !file.exists() => return Err(error),
            Err(error) => unread.push((path, error)),
        }
    }
    let those = |role: &str| {
        downloads
            .iter()
            .filter(|file| file.is(role) || file.vector_role() == Some(role))
            .collect::<Vec<_>>()
    };
    if draft.input("bathymetry", those("bathymetry")).is_empty() {
        let cause = draft
            .omissions
            .first()
            .cloned()
            .or(unread.first().map(|(_, error)| error.to_string()))
            .map(|why| format!(" ({why})"));
        return Err(Error::input(format!(
            "none of these files is a bathymetry{}. Add one, such as a GEBCO grid from download.gebco.net",
            cause.unwrap_or_default()
        )));
    }

    let (mut covered, mut keys) = (Vec::new(), Vec::new());
    let vector_kinds = KINDS
        .iter()
        .filter(|kind| matches!(kind.content, Content::Features { .. }));
    let series_keys = series_kinds().map(|kind| (kind.source.key(), kind.only_beside));
    for (key, only_beside) in series_keys.chain(vector_kinds.map(|kind| (kind.key, None))) {
        if only_beside.is_some_and(|other| !keys.contains(&other.key())) {
            continue;
        }
        let taken = draft.input(key, those(key));
        keys.extend((!taken.is_empty()).then_some(key));
        covered.extend(taken.iter().filter_map(|file| file.bounds()));
    }
    let has_boundary = those("boundary").first().is_some_and(|file| {
        let layer = &file.facts["layers"][0];
        let fields: Vec<&str> = layer["fields"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .take(12)
            .collect();
        let mut line = format!("boundary = {{ path = {} }}\n", quoted(&file.path));
        if layer["features"] != 1 && !fields.is_empty() {
            line += &format!(
                "# To choose features, add `where = \"FIELD = 'value'\"`. Its fields: {}\n",
                printable(&fields.join(", "))
            );
        }
        draft.offer(Section::Region, &line)
    });
    let whole = trial(&draft.text())?;
    draft.region += &bbox(
        whole,
        covered
            .into_iter()
            .filter_map(|bounds| whole.within(bounds))
            .reduce(|a, b| a.hull(b.beside(&a)))
            .filter(|_| !has_boundary),
    );

    for kind in series_kinds().filter(|kind| keys.contains(&kind.source.key())) {
        for Starter { name, model, hint } in kind.starters {
            let mut lines = format!("\n[plants.{name}]\nmodel = \"{model}\"\n");
            if let Some(hint) = hint {
                lines += &format!("{hint}\n");
            }
            draft.offer(Section::Rest, &lines);
        }
    }
    for file in those("exclude") {
        draft.offer(
            Section::Rest,
            &format!(
                "\n[[exclude]]\npath = {}\nbuffer_km = 0\n",
                quoted(&file.path)
            ),
        );
    }
    let unused: Vec<&Download> = downloads
        .iter()
        .filter(|file| !draft.text().contains(&quoted(&file.path)))
        .collect();
    for file in unused {
        let why = format!("{}: {}", file.path, file.remedy());
        draft.omit(
            Section::Inputs,
            &format!("… = {}", quoted(&file.path)),
            &why,
        );
    }
    for (path, error) in unread {
        draft.omit(
            Section::Inputs,
            &format!("… = {}", quoted(&path)),
            &error.to_string(),
        );
    }
    Ok((draft.text(), draft.omissions))
}

/// The box of the other inputs, if the bathymetry is far larger. Otherwise its own, as a comment.
fn bbox(bathymetry: Bounds, others: Option<Bounds>) -> String {
    let area = |bounds: &Bounds| (bounds.east - bounds.west) * (bounds.north - bounds.south);
    let smaller = others.filter(|others| 4.0 * area(others) < area(&bathymetry));
    let Bounds {
        west,
        south,
        east,
        north,
    } = smaller
        .unwrap_or(bathymetry)
        .beside(&Bounds::point(0.0, 0.0));
    let (down, up) = (
        |degrees: f64| (degrees * 10.0).floor() / 10.0,
        |degrees: f64| (degrees * 10.0).ceil() / 10.0,
    );
    let line = format!(
        "bbox = {:?}  # west, south, east, north",
        [down(west), down(south), up(east), up(north)]
    );
    if smaller.is_some() {
        format!("{line}: where the other inputs have data\n")
    } else {
        format!("# {line}\n")
    }
}
