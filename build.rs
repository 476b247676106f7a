//! Gives the build an identity, so that no cache entry or shard of another build is trusted.
//!
//! The identity is a hash of the sources. The program reads it as `SEASCREEN_BUILD`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

/// The folders that hold the code and the tables that are compiled into it.
const SOURCE_FOLDERS: [&str; 2] = ["src", "tables"];

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for folder in SOURCE_FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
        hash_folder(Path::new(folder), &mut hasher)?;
    }

    println!("cargo::rustc-env=SEASCREEN_BUILD={:016x}", hasher.finish());
    Ok(())
}

/// Adds the path and the contents of every file under `folder` to the hash.
fn hash_folder(folder: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    let mut paths = Vec::new();
    for entry in folder.read_dir()? {
        paths.push(entry?.path());
    }
    // File systems list a folder in no fixed order.
    paths.sort();

    for path in paths {
        if path.is_dir() {
            hash_folder(&path, hasher)?;
        } else {
            path.hash(hasher);
            fs::read(&path)?.hash(hasher);
        }
    }
    Ok(())
}
