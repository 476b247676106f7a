//! The names that providers give to a quantity, weighed against what else a file says.

use super::meaning::{Meaning, is_providers_habit};
use super::{Catalog, Description, FileVariable, listing, members};
use crate::error::{Error, Result};
use crate::input::dataset::Variable;
use crate::text::notices;

notices! {
    fn variable_is_something_else(variable: &str, description: &str) -> Assumption {
        en: "`{variable}` is not used, since by {description} it is not what its name suggests",
        es: "`{variable}` no se usa, porque según {description} no es lo que sugiere su nombre",
    }

    fn variable_used_against_description(variable: &str, description: &str) -> Caveat {
        en: "`{variable}` is used as this input says, though its file describes it with \
             {description}",
        es: "`{variable}` se usa como indica este insumo, aunque su archivo la describe con \
             {description}",
    }

    fn wind_waves_taken_as_whole_sea(variable: &str, description: &str) -> Assumption {
        en: "`{variable}` has {description}, and is taken to be of the whole sea, which its \
             provider describes so",
        es: "`{variable}` tiene {description}, y se supone que corresponde al oleaje total, que su \
             proveedor describe así",
    }
}

/// How providers name a quantity. Names are compared without case, and earlier ones are preferred.
pub(in crate::input) struct KnownNames {
    pub(in crate::input) names: &'static [&'static str],
    pub(in crate::input) standard_names: &'static [&'static str],
    /// The words that confirm or contradict such a name, if any are weighed.
    pub(in crate::input) meaning: Option<&'static Meaning>,
}

impl KnownNames {
    /// Whether `variable` has one of these names, whatever else its file says of it.
    pub(in crate::input) fn matches(&self, variable: &Variable) -> bool {
        self.rank(variable).is_some()
    }

    /// How well `variable` matches. The lowest rank is the best, and a standard name ranks last.
    pub(in crate::input) fn rank(&self, variable: &Variable) -> Option<usize> {
        let mut names = self.names.iter();
        if let Some(rank) = names.position(|name| name.eq_ignore_ascii_case(&variable.name)) {
            return Some(rank);
        }
        let has_standard_name = self
            .standard_names
            .contains(&variable.standard_name.as_str());
        has_standard_name.then_some(self.names.len())
    }

    /// The standard name or long name by which `variable` is not this quantity.
    pub(in crate::input) fn objection(&self, variable: &Variable) -> Option<Description> {
        self.meaning?.objection(variable)
    }
}

impl FileVariable {
    /// The error for a variable whose name and `description` disagree. The `line` settles it.
    pub(in crate::input) fn contradicted(&self, description: &Description, line: &str) -> Error {
        self.error(format!(
            "its name suggests what this input needs, but it has {description}. Give a file with \
             the right quantity, or, if that attribute is wrong, add {line} beside `path`"
        ))
    }
}

impl Catalog<'_> {
    /// The variable of each file that `known` names. `key` is the override that settles a tie.
    ///
    /// One that its file describes as something else is left out, with a notice.
    pub(in crate::input) fn known(
        &self,
        key: &str,
        known: &KnownNames,
    ) -> Result<Option<Vec<FileVariable>>> {
        self.best(key, known, |member| known.rank(member.variable()))
    }

    /// As [`Self::known`], for a recogniser that has its own way to `rank` the variables.
    pub(in crate::input) fn best(
        &self,
        key: &str,
        known: &KnownNames,
        rank: impl Fn(&FileVariable) -> Option<usize>,
    ) -> Result<Option<Vec<FileVariable>>> {
        let mut found = Vec::new();
        for dataset in &self.datasets {
            let mut ranked: Vec<(usize, FileVariable)> = members(dataset)
                .filter_map(|member| Some((rank(&member)?, member)))
                .collect();
            ranked.sort_by_key(|(rank, _)| *rank);

            let best = self.first_uncontradicted(&ranked, known);
            refuse_tie(key, &best)?;
            found.extend(best);
        }
        if let Some(first) = found.first() {
            self.note_providers_habit(first.variable());
        }
        Ok((!found.is_empty()).then_some(found))
    }

    /// The best of the `ranked` variables to which nothing objects. Several are a tie.
    fn first_uncontradicted(
        &self,
        ranked: &[(usize, FileVariable)],
        known: &KnownNames,
    ) -> Vec<FileVariable> {
        let mut best = Vec::new();
        for equals in ranked.chunk_by(|(a, _), (b, _)| a == b) {
            for (_, member) in equals {
                match known.objection(member.variable()) {
                    Some(description) => self.note_left_out(member, &description),
                    None => best.push(member.clone()),
                }
            }
            if !best.is_empty() {
                break;
            }
        }
        best
    }

    /// As [`Self::known`], but it fails if the only candidates are described as something else.
    pub(super) fn known_or_refused(
        &self,
        key: &str,
        known: &KnownNames,
    ) -> Result<Option<Vec<FileVariable>>> {
        if let Some(found) = self.known(key, known)? {
            return Ok(Some(found));
        }
        for member in self.members() {
            let variable = member.variable();
            if known.matches(variable)
                && let Some(description) = known.objection(variable)
            {
                let line = format!("`{key} = \"{}\"`", variable.name);
                return Err(member.contradicted(&description, &line));
            }
        }
        Ok(None)
    }

    /// Says that `member` is left out because of its `description`.
    pub(in crate::input) fn note_left_out(&self, member: &FileVariable, description: &Description) {
        let name = &member.variable().name;
        self.note(variable_is_something_else(name, &description.to_string()));
    }

    /// Says that the user's word on `member` has overruled its `description`.
    pub(in crate::input) fn note_overruled(
        &self,
        member: &FileVariable,
        description: &Description,
    ) {
        let name = &member.variable().name;
        let description = description.to_string();
        self.note(variable_used_against_description(name, &description));
    }

    fn note_providers_habit(&self, variable: &Variable) {
        for description in Description::all_of(variable) {
            if is_providers_habit(variable, &description) {
                let description = description.to_string();
                self.note(wind_waves_taken_as_whole_sea(&variable.name, &description));
            }
        }
    }
}

/// Fails if one file has several `best` variables.
fn refuse_tie(key: &str, best: &[FileVariable]) -> Result<()> {
    let [first, _, ..] = best else {
        return Ok(());
    };
    let names = listing(best.iter().map(FileVariable::variable));
    let message = format!(
        "several variables could be meant: {names}. Choose one by adding `{key} = \"{}\"` to this \
         input",
        first.variable().name
    );
    Err(Error::file(&first.dataset.path, message))
}
