//! The variables in the files of one input, and finding the one that is wanted.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::dataset::{Dataset, Variable};
use super::spec::{InputSpec, Part, expand};
use super::units::Unit;
use crate::error::{Error, Result};
use crate::settings::unknown;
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
pub(super) struct Member {
    pub(super) dataset: Arc<Dataset>,
    pub(super) index: usize,
}

impl Member {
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

    /// Whether its file gives it a unit of this kind.
    pub(super) fn is_in(&self, unit: Unit) -> bool {
        self.variable()
            .units
            .as_ref()
            .is_some_and(|units| unit.from(units).is_some())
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

/// How providers name a quantity. Names are compared without case, and earlier ones are preferred.
pub(super) struct Known {
    pub(super) names: &'static [&'static str],
    pub(super) standard_names: &'static [&'static str],
}

impl Known {
    pub(super) fn matches(&self, variable: &Variable) -> bool {
        self.rank(variable).is_some()
    }

    fn rank(&self, variable: &Variable) -> Option<usize> {
        let by_name = self
            .names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(&variable.name));
        by_name.or_else(|| {
            self.standard_names
                .contains(&variable.standard_name.as_str())
                .then_some(self.names.len())
        })
    }
}

pub(super) struct Catalog<'a> {
    pub(super) spec: &'a InputSpec,
    folder: &'a Path,
    datasets: Vec<Arc<Dataset>>,
    /// How the files were read, where that rests on an assumption.
    notes: RefCell<Vec<Notice>>,
}

fn open_all(files: Vec<PathBuf>, spec: &InputSpec) -> Result<Vec<Arc<Dataset>>> {
    let opened: Vec<_> = files
        .iter()
        .map(|path| Dataset::open(path, &spec.axes))
        .collect::<Result<_>>()?;
    Ok(opened.concat())
}

fn members(dataset: &Arc<Dataset>) -> impl Iterator<Item = Member> + use<> {
    let dataset = dataset.clone();
    (0..dataset.variables.len()).map(move |index| Member {
        dataset: dataset.clone(),
        index,
    })
}

fn listing<'a>(variables: impl Iterator<Item = &'a Variable>) -> String {
    let describe = |variable: &Variable| match &variable.units {
        Some(units) => format!("`{}` ({units})", variable.name),
        None => format!("`{}`", variable.name),
    };
    let names: BTreeSet<String> = variables.map(describe).collect();
    if names.is_empty() {
        "no gridded variable".to_owned()
    } else {
        Vec::from_iter(names.into_iter().take(40)).join(", ")
    }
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
            notes: RefCell::default(),
        }
    }

    pub(super) fn members(&self) -> impl Iterator<Item = Member> {
        self.datasets.iter().flat_map(members)
    }

    pub(super) fn note(&self, note: Notice) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// The notes so far, and one for the files of which `used` holds nothing.
    pub(super) fn take_notes(&self, used: &[super::FileIdentity]) -> Vec<Notice> {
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
        self.notes.take()
    }

    /// The variable that the user gave under `key`, from each file that has it.
    pub(super) fn given(
        &self,
        key: &str,
        part: &Part,
        known: &Known,
    ) -> Result<Option<Vec<Member>>> {
        let Some(part) = part else { return Ok(None) };
        if self.spec.path.is_none() {
            let own = Self::of(
                self.spec,
                self.folder,
                open_all(expand(&part.0, self.folder)?, self.spec)?,
            );
            let found = own.known(key, known)?.or_else(|| own.sole());
            return found.map(Some).ok_or_else(|| {
                own.missing(
                    "variable for it",
                    "Give `path`, and the variable's name here",
                )
                .under(key)
            });
        }
        let name = &part.0[0];
        let named = |same: fn(&str, &str) -> bool| {
            self.members()
                .filter(|member| same(&member.variable().name, name))
                .collect::<Vec<_>>()
        };
        let found = [named(|a, b| a == b), named(str::eq_ignore_ascii_case)]
            .into_iter()
            .find(|found| !found.is_empty());
        found.map(Some).ok_or_else(|| {
            let names: BTreeSet<String> = self
                .members()
                .map(|member| member.variable().name.clone())
                .collect();
            Error::file(
                &self.datasets[0].path,
                unknown("variable", name, &Vec::from_iter(names)),
            )
            .under(key)
        })
    }

    /// The variable of each file that `known` names. `key` is the override that settles a tie.
    pub(super) fn known(&self, key: &str, known: &Known) -> Result<Option<Vec<Member>>> {
        let mut found = Vec::new();
        for dataset in &self.datasets {
            let best = dataset
                .variables
                .iter()
                .filter_map(|variable| known.rank(variable))
                .min();
            let mut equals: Vec<Member> = members(dataset)
                .filter(|member| best.is_some() && known.rank(member.variable()) == best)
                .collect();
            if equals.len() > 1 {
                let (names, first) = (
                    listing(equals.iter().map(Member::variable)),
                    &equals[0].variable().name,
                );
                return Err(Error::file(
                    &dataset.path,
                    format!(
                        "several variables could be meant: {names}. Choose one by adding `{key} = \"{first}\"` to this input"
                    ),
                ));
            }
            found.append(&mut equals);
        }
        Ok(Some(found).filter(|found| !found.is_empty()))
    }

    /// What the user gave, or else what providers call it.
    pub(super) fn find(
        &self,
        key: &str,
        part: &Part,
        known: &Known,
    ) -> Result<Option<Vec<Member>>> {
        self.given(key, part, known)?
            .map_or_else(|| self.known(key, known), |given| Ok(Some(given)))
    }

    /// The variable of each file, if none has more than one.
    pub(super) fn sole(&self) -> Option<Vec<Member>> {
        (!self.datasets.is_empty()
            && self
                .datasets
                .iter()
                .all(|dataset| dataset.variables.len() == 1))
        .then(|| self.members().collect())
    }

    /// The error for an input that lacks `what`.
    pub(super) fn missing(&self, what: &str, remedy: &str) -> Error {
        let held = listing(self.datasets.iter().flat_map(|dataset| &dataset.variables));
        match self.datasets.first() {
            Some(first) => Error::file(
                &first.path,
                format!("found no {what}. It holds {held}. {remedy}"),
            ),
            None => Error::input(format!("no {what} is named. {remedy}")),
        }
    }
}
