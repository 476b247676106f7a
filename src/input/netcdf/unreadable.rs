//! Sound files that cannot be read here. Downloading them again would not help, so each is named.

use super::hdf5::Hdf5File;
use crate::error::{Error, Result};
use crate::input::file::Location;

/// The numbers under which The HDF Group has registered the common compression filters.
const FILTER_NAMES: [(i32, &str); 9] = [
    (4, "szip"),
    (307, "bzip2"),
    (32_000, "LZF"),
    (32_001, "Blosc"),
    (32_004, "LZ4"),
    (32_008, "Bitshuffle"),
    (32_013, "ZFP"),
    (32_015, "Zstandard"),
    (32_026, "Blosc2"),
];

/// The error for a variable whose values the library has failed to read.
pub(super) fn failed_read(location: &Location, name: &str, cause: netcdf::Error) -> Error {
    match check_filters(location, [name.to_owned()]) {
        Ok(()) => location.damaged_by(cause),
        Err(error) => error.caused_by(cause),
    }
}

/// Fails if one of the variables is compressed with a filter that this machine's HDF5 lacks.
pub(super) fn check_filters(
    location: &Location,
    variables: impl IntoIterator<Item = String>,
) -> Result<()> {
    let Some(file) = Hdf5File::open(&location.disk) else {
        return Ok(());
    };
    for name in variables {
        let Some(filter) = file.missing_filter(&name) else {
            continue;
        };
        let known = FILTER_NAMES.iter().find(|(number, _)| *number == filter);
        let method = known.map_or("an uncommon method", |(_, method)| method);
        let message = format!(
            "variable `{name}` is compressed with {method} (HDF5 filter {filter}), which this \
             machine's HDF5 library lacks. Rewrite the file without it: `pip install xarray \
             h5netcdf h5py hdf5plugin`, then `python3 -c \"import hdf5plugin, xarray; \
             xarray.open_dataset('IN.nc', engine='h5netcdf', decode_cf=False).drop_encoding()\
             .to_netcdf('OUT.nc', engine='h5netcdf')\"`"
        );
        return Err(Error::file(&location.shown, message));
    }
    Ok(())
}

/// Fails for a file that has groups. This is for one that has no grid outside them.
pub(super) fn check_no_groups(file: &netcdf::File, location: &Location) -> Result<()> {
    let groups = file.groups().into_iter().flatten();
    let names: Vec<String> = groups.map(|group| group.name()).collect();
    let Some(first) = names.first() else {
        return Ok(());
    };
    let message = format!(
        "its variables are in groups (`{}`), which are not read. Lift one out, as with `ncks -G : \
         -g {first} IN.nc OUT.nc`",
        names.join("`, `")
    );
    Err(Error::file(&location.shown, message))
}
