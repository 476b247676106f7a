//! Single files that a command is asked to write.

use std::path::Path;

use crate::error::{Error, Result};
use crate::output::tables::OutputTable;

/// Has `write` make a draft of the file, which takes the place of any earlier one only when it is
/// whole.
pub(in crate::cli) fn save(path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let cannot_write = |error: std::io::Error| Error::writing(path, error);
    let parent = match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    };
    std::fs::create_dir_all(parent).map_err(cannot_write)?;

    // The draft lies beside its destination, since a file cannot be renamed onto another disk.
    let draft_folder = tempfile::tempdir_in(parent).map_err(cannot_write)?;
    let Some(name) = path.file_name() else {
        return Err(Error::file(path, "it names a folder. Give a file's name"));
    };
    let draft = draft_folder.path().join(name);
    write(&draft)?;
    std::fs::rename(draft, path).map_err(cannot_write)
}

pub(in crate::cli) fn save_csv(path: &Path, table: &OutputTable) -> Result<()> {
    save(path, |draft| {
        std::fs::write(draft, table.to_csv()).map_err(|error| Error::writing(path, error))
    })
}
