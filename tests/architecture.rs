//! The rules of `docs/architecture.md` that the compiler does not hold by itself.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The top-level modules. Each may use only those that come before it.
const MODULES: &[&str] = &[
    // Foundations.
    "error",
    "numerics",
    "calendar",
    "conversions",
    "text",
    "progress",
    "settings",
    "grid",
    "record",
    "table",
    // The models.
    "cell",
    "finance",
    "resource",
    "plant",
    "rank",
    // Reading and writing.
    "atomic_file",
    "gdal_setup",
    "grid_file",
    "atlas",
    "input",
    "sea",
    "exclusion",
    "reduce",
    "nearshore",
    "output",
    // The jobs.
    "pipeline",
    "plan",
    "screen",
    "explain",
    "run",
    "fetch",
    "init",
    "cli",
];

/// No module up to this one may read or write a file, even through another module.
const LAST_PURE_MODULE: &str = "rank";
const INPUT_AND_OUTPUT: &[&str] = &[
    "gdal::",
    "gdal_sys::",
    "netcdf::",
    "netcdf_sys::",
    "hdf5_metno_sys::",
    "clap::",
    "std::fs",
];

/// Modules that are no part of the product.
const HARNESSES: &[&str] = &["testing", "fuzzing"];
const MAX_COLUMNS: usize = 100;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        let entries = path.read_dir().unwrap();
        return entries
            .flat_map(|entry| rust_files(&entry.unwrap().path()))
            .collect();
    }
    let is_rust = path.is_file() && path.extension().is_some_and(|extension| extension == "rs");
    if is_rust {
        vec![path.to_owned()]
    } else {
        Vec::new()
    }
}

/// The code of each file of a module, without its comments and its tests. A file that only the
/// tests use has `test` in its path.
fn code_of(module: &str) -> Vec<(PathBuf, String)> {
    let mut files = rust_files(&project(&format!("src/{module}")));
    files.extend(rust_files(&project(&format!("src/{module}.rs"))));
    assert!(!files.is_empty(), "there is no module `{module}`");

    let mut code = Vec::new();
    for file in files {
        let name = file.strip_prefix(project("src")).unwrap();
        if name.to_string_lossy().contains("test") {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap();
        let lines: Vec<&str> = text
            .lines()
            .take_while(|line| *line != "mod tests {")
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        code.push((name.to_owned(), lines.join("\n")));
    }
    code
}

/// The first name of every path in `code` that starts with `crate::`.
fn used_modules(code: &str) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for rest in code.split("crate::").skip(1) {
        let rest = rest.trim_start_matches('{');
        names.extend(
            rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .next(),
        );
    }
    names
}

#[test]
fn every_module_has_its_place_in_the_order() {
    for entry in project("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_known = [MODULES, HARNESSES, &["lib", "main"]]
            .concat()
            .contains(&name);
        assert!(
            is_known,
            "add `{name}` to MODULES, and to docs/architecture.md"
        );
    }
}

#[test]
fn a_module_uses_only_those_before_it() {
    for (index, module) in MODULES.iter().enumerate() {
        let allowed = &MODULES[..=index];
        for (file, code) in code_of(module) {
            for used in used_modules(&code) {
                assert!(
                    allowed.contains(&used),
                    "{} uses `crate::{used}`",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn the_models_and_all_that_they_use_touch_no_file() {
    let last = MODULES
        .iter()
        .position(|module| *module == LAST_PURE_MODULE);
    for module in &MODULES[..=last.unwrap()] {
        for (file, code) in code_of(module) {
            for library in INPUT_AND_OUTPUT {
                assert!(
                    !code.contains(library),
                    "{} uses `{library}`",
                    file.display()
                );
            }
        }
    }
}

/// rustfmt leaves long comments, strings and macro calls as they are.
#[test]
fn no_line_is_too_long() {
    for folder in ["src", "tests", "examples", "fuzz"] {
        for file in rust_files(&project(folder)) {
            let text = std::fs::read_to_string(&file).unwrap();
            for (number, line) in (1..).zip(text.lines()) {
                assert!(
                    line.chars().count() <= MAX_COLUMNS,
                    "{}:{number}",
                    file.display()
                );
            }
        }
    }
}
