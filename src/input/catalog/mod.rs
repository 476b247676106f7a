//! The variables in the files of one input, and finding the one that is wanted.

mod description;
mod meaning;
mod names;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use description::Description;
pub(super) use meaning::{EXTREMES, Meaning, UPPER_AIR};
pub(super) use names::KnownNames;

use super::dataset::{Dataset, Variable};
use super::spec::{InputSpec, VariableOrFiles, expand};
use super::units::Unit;
use crate::error::{Error, Result};
use crate::settings::{List, unknown};
use crate::text::{Notice, notices};

notices! {
    fn files_left_out(files: usize, example: &str) -> Assumption {
        en: "{files} file(s) hold nothing for this input and were left out, such as {example}",
        es: "{files} archivo(s) no contienen nada para este insumo y se omitieron, por ejemplo \
             {example}",
    }
}

/// One variable of one file.
#[derive(Clone)]
pub(super) struct FileVariable {
    pub(super) dataset: Arc<Dataset>,
    pub(super) index: usize,
}

impl FileVariable {
    pub(super) fn variable(&self) -> &Variable {
        &self.dataset.variables[self.index]
    }

    /// A fault of this variable.
    pub(super) fn error(&self, what: impl std::fmt::Display) -> Error {
        Error::file(
            &self.dataset.path,
            format!("variable `{}`: {what}", self.variable().name),
        )
    }

    /// Whether it is a band of a raster, which has no name of its own.
    pub(super) fn is_band(&self) -> bool {
        self.variable().name.starts_with("band")
    }

    /// Its level at `height_m`, if it has several heights along an axis and that is one of them.
    pub(super) fn level_at(&self, height_m: f64) -> Option<Self> {
        let whole = self.variable();
        if whole.layout.is_ok() {
            return None;
        }
        let name = whole.name_of_level(height_m);
        members(&self.dataset).find(|member| member.variable().name == name)
    }

    /// Whether its file gives it a unit of this kind.
    pub(super) fn is_in(&self, unit: Unit) -> bool {
        self.variable()
            .units
            .as_ref()
            .is_some_and(|units| unit.conversion_from(units).is_some())
    }

    /// The file's name in lower case, for products that say what they hold only there.
    pub(super) fn file_name(&self) -> String {
        self.dataset
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase()
    }
}

/// Every variable in the files of one input.
pub(super) struct Catalog<'a> {
    pub(super) spec: &'a InputSpec,
    folder: &'a Path,
    datasets: Vec<Arc<Dataset>>,
    /// The assumptions that were made in reading the files.
    notices: RefCell<Vec<Notice>>,
}

fn open_all(files: Vec<PathBuf>, spec: &InputSpec) -> Result<Vec<Arc<Dataset>>> {
    let mut datasets = Vec::new();
    for path in files {
        datasets.extend(Dataset::open(&path, &spec.axes)?);
    }
    Ok(datasets)
}

fn members(dataset: &Arc<Dataset>) -> impl Iterator<Item = FileVariable> + use<> {
    let dataset = dataset.clone();
    (0..dataset.variables.len()).map(move |index| FileVariable {
        dataset: dataset.clone(),
        index,
    })
}

/// Names some variables with their units, for a message.
fn listing<'a>(variables: impl Iterator<Item = &'a Variable>) -> String {
    const MAX_LISTED: usize = 40;

    let mut names = BTreeSet::new();
    for variable in variables {
        names.insert(match &variable.units {
            Some(units) => format!("`{}` ({units})", variable.name),
            None => format!("`{}`", variable.name),
        });
    }
    if names.is_empty() {
        return "no gridded variable".to_owned();
    }
    Vec::from_iter(names.into_iter().take(MAX_LISTED)).join(", ")
}

impl<'a> Catalog<'a> {
    pub(super) fn open(spec: &'a InputSpec, folder: &'a Path) -> Result<Self> {
        Ok(Self::of(spec, folder, open_all(spec.files(folder)?, spec)?))
    }

    pub(super) fn of(spec: &'a InputSpec, folder: &'a Path, datasets: Vec<Arc<Dataset>>) -> Self {
        Self {
            spec,
            folder,
            datasets,
            notices: RefCell::default(),
        }
    }

    pub(super) fn members(&self) -> impl Iterator<Item = FileVariable> {
        self.datasets.iter().flat_map(members)
    }

    /// Whether the user has named its files for this input. Otherwise they are only being tried.
    pub(super) fn is_named_by_user(&self) -> bool {
        !matches!(&self.spec.path, Some(List(patterns)) if patterns.is_empty())
    }

    pub(super) fn note(&self, note: Notice) {
        let mut notices = self.notices.borrow_mut();
        if !notices.contains(&note) {
            notices.push(note);
        }
    }

    /// Takes the notices so far, with one more if some files are not among those `used`.
    pub(super) fn take_notices(&self, used: &[super::FileIdentity]) -> Vec<Notice> {
        let used: BTreeSet<&PathBuf> = used.iter().map(|file| &file.path).collect();
        let unused: Vec<_> = self
            .datasets
            .iter()
            .filter(|dataset| !used.contains(&dataset.identity.path))
            .collect();
        if let Some(first) = unused.first() {
            self.note(files_left_out(
                unused.len(),
                &first.path.display().to_string(),
            ));
        }
        self.notices.take()
    }

    /// The variable that the user gave under `key`, from each file that has it.
    ///
    /// Beside `path`, the `part` is a variable's name. Without `path`, it names files.
    pub(super) fn given(
        &self,
        key: &str,
        part: &VariableOrFiles,
        known: &KnownNames,
    ) -> Result<Option<Vec<FileVariable>>> {
        let Some(List(given)) = part else {
            return Ok(None);
        };
        let members = match self.spec.path {
            Some(_) => self.named(&given[0]).map_err(|error| error.under(key))?,
            None => self.in_files(key, given, known)?,
        };
        if let Some(description) = known.objection(members[0].variable()) {
            self.note_overruled(&members[0], &description);
        }
        Ok(Some(members))
    }

    /// The variables called `name`. Case is ignored only if no variable has exactly that name.
    fn named(&self, name: &str) -> Result<Vec<FileVariable>> {
        let mut members: Vec<FileVariable> = self.members().collect();
        if members.iter().any(|member| member.variable().name == name) {
            members.retain(|member| member.variable().name == name);
        } else {
            members.retain(|member| member.variable().name.eq_ignore_ascii_case(name));
        }

        if members.is_empty() {
            let names: BTreeSet<String> = self
                .members()
                .map(|member| member.variable().name.clone())
                .collect();
            let message = unknown("variable", name, &Vec::from_iter(names));
            return Err(Error::file(&self.datasets[0].path, message));
        }
        Ok(members)
    }

    /// The variable that `known` names, or else the only one, in the files that `patterns` name.
    fn in_files(
        &self,
        key: &str,
        patterns: &[String],
        known: &KnownNames,
    ) -> Result<Vec<FileVariable>> {
        let datasets = open_all(expand(patterns, self.folder)?, self.spec)?;
        let catalog = Self::of(self.spec, self.folder, datasets);
        let found = catalog.known_or_refused(key, known)?;
        for notice in catalog.notices.take() {
            self.note(notice);
        }
        match found.or_else(|| catalog.sole()) {
            Some(members) => Ok(members),
            None => Err(catalog
                .missing(
                    "variable for it",
                    "Give `path`, and the variable's name here",
                )
                .under(key)),
        }
    }

    /// The variable that the user gave, or else the one that has a name of its providers.
    pub(super) fn find(
        &self,
        key: &str,
        part: &VariableOrFiles,
        known: &KnownNames,
    ) -> Result<Option<Vec<FileVariable>>> {
        match self.given(key, part, known)? {
            Some(members) => Ok(Some(members)),
            None => self.known_or_refused(key, known),
        }
    }

    /// The variable of each file, if every file has exactly one.
    pub(super) fn sole(&self) -> Option<Vec<FileVariable>> {
        let has_one_each = self
            .datasets
            .iter()
            .all(|dataset| dataset.variables.len() == 1);
        if self.datasets.is_empty() || !has_one_each {
            return None;
        }
        Some(self.members().collect())
    }

    /// The error for an input that lacks `what`.
    pub(super) fn missing(&self, what: &str, remedy: &str) -> Error {
        let variables = listing(self.datasets.iter().flat_map(|dataset| &dataset.variables));
        match self.datasets.first() {
            Some(first) => Error::file(
                &first.path,
                format!("found no {what}. It holds {variables}. {remedy}"),
            ),
            None => Error::input(format!("no {what} is named. {remedy}")),
        }
    }
}
