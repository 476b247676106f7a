//! The table `[plants]`, which has an inner table for each plant.

use toml::Table;

use crate::error::{Error, Result, ensure};
use crate::plant::PlantConfig;
use crate::settings::take_table;

/// The raster of the best plant gives each one a code, which has to fit in a byte.
const MAX_PLANTS: usize = 100;
/// A plant's name is its folder's, and file systems limit the length of that.
const MAX_NAME_BYTES: usize = 100;
/// The folder of the resource layers, which no plant may share.
pub(super) const RESERVED_NAME: &str = "resource";
/// A folder whose name ends in one of these could clash with a file of the results.
const RESULT_EXTENSIONS: [&str; 8] = [
    ".tif", ".qml", ".xml", ".csv", ".gpkg", ".json", ".html", ".qgs",
];

/// Reads `[plants]` into each plant's name and its keys.
pub(super) fn read_plants(mut table: Table) -> Result<Vec<(String, PlantConfig)>> {
    if table.len() > MAX_PLANTS {
        return Err(Error::input(format!(
            "found {} plants; the limit is {MAX_PLANTS}. Split them between pipelines",
            table.len()
        )));
    }

    let names: Vec<String> = table.keys().cloned().collect();
    let mut plants = Vec::new();
    for (index, name) in names.iter().enumerate() {
        check_name(name, &names[..index])?;
        let keys = take_table(&mut table, name)?;
        let plant = read_plant(keys).map_err(|error| error.under(name))?;
        plants.push((name.clone(), plant));
    }
    Ok(plants)
}

fn read_plant(keys: Table) -> Result<PlantConfig> {
    let plant = PlantConfig::new(keys, None)?;
    plant.check_keys(&[])?;
    Ok(plant)
}

/// Fails unless a plant's name can be that of a folder of its own.
fn check_name(name: &str, earlier_names: &[String]) -> Result<()> {
    // Many file systems take two names that differ only in their capitals for one folder.
    let lower_case = name.to_lowercase();
    let is_taken = earlier_names
        .iter()
        .any(|earlier| earlier.to_lowercase() == lower_case);

    ensure(
        lower_case != RESERVED_NAME,
        name,
        "that name is kept for the resource layers; rename the plant",
    )?;
    ensure(
        is_folder_name(name),
        name,
        "a plant's name becomes its folder's name. \
         Give up to 100 letters, with no slash, bar, leading dot or file extension",
    )?;
    ensure(
        !is_taken,
        name,
        "another plant has the same name but for its capitals; rename one",
    )
}

fn is_folder_name(name: &str) -> bool {
    let lower_case = name.to_lowercase();
    let has_extension = RESULT_EXTENSIONS
        .iter()
        .any(|extension| lower_case.ends_with(extension));

    !name.trim().is_empty()
        && name.len() <= MAX_NAME_BYTES
        && !name.starts_with('.')
        && !name.contains(char::is_control)
        && !name.contains(['/', '\\', '|'])
        && !has_extension
}
