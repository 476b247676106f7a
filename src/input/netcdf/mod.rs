//! NetCDF files, through the `netcdf` crate.

mod axes;
mod chunks;
mod classic;
mod guard;
mod values;

use std::sync::Arc;

use axes::{Coordinates, Role};
use chunks::ChunkFile;
use ndarray::{Array4, ArrayD, Axis, Ix4, Zip};
use netcdf::AttributeValue;
use values::Packing;

use super::dataset::{Block, Contents, Decoding, Format, Location, Reader, Variable};
use super::spec::AxisNames;
use crate::error::Result;
use crate::record::Timestamp;

/// How one variable is stored.
#[derive(Debug, Clone)]
struct Storage {
    name: String,
    /// For each dimension, in the file's order.
    roles: Vec<Role>,
    packing: Packing,
    is_chunked: bool,
}

#[derive(Clone)]
struct NetcdfFormat {
    location: Location,
    storage: Arc<[Storage]>,
}

struct NetcdfReader {
    /// Before `file`, so that it closes first.
    chunks: Option<ChunkFile>,
    file: netcdf::File,
    format: NetcdfFormat,
}

fn open(location: &Location) -> Result<netcdf::File> {
    // An absolute path, so that the library can never take a name for a URL.
    let path = std::path::absolute(&location.disk).map_err(|error| location.damaged(error))?;
    chunks::quietly(|| netcdf::open(path)).map_err(|error| location.damaged(error))
}

pub(super) fn describe(location: &Location, names: &AxisNames) -> Result<Contents> {
    chunks::quietly(|| guard::guarded(location, || read_header(location, names)))
}

fn read_header(location: &Location, names: &AxisNames) -> Result<Contents> {
    let is_classic = classic::check_length(location)?;
    let file = open(location)?;
    let coordinates = Coordinates::of(&file, names);
    let (mut variables, mut storage) = (Vec::new(), Vec::new());
    for variable in file
        .variables()
        .filter(|variable| coordinates.may_be_data(variable))
    {
        let Some(packing) = Packing::of(&variable) else {
            continue;
        };
        let methods = text(&variable, "cell_methods").replace(' ', "");
        let (roles, mut layout) = coordinates.layout(&variable);
        if let (Ok(layout), Some(stamp)) = (&mut layout, atlas_period(location))
            && layout.stamps.len() == 1
        {
            layout.stamps = Arc::from([stamp]);
        }
        variables.push(Variable {
            name: variable.name(),
            standard_name: text(&variable, "standard_name"),
            long_name: text(&variable, "long_name"),
            units: Some(text(&variable, "units")).filter(|units| !units.is_empty()),
            positive_down: text(&variable, "positive").eq_ignore_ascii_case("down"),
            height_m: coordinates.height_m(&variable),
            is_time_mean: methods.contains("time:mean")
                || text(&variable, "GRIB_stepType").starts_with("avg"),
            layout,
        });
        let is_chunked = variable.chunking().is_ok_and(|chunks| chunks.is_some());
        storage.push(Storage {
            name: variable.name(),
            roles,
            packing,
            is_chunked,
        });
    }
    Ok(Contents {
        format_name: if is_classic { "NetCDF-3" } else { "NetCDF-4" }.to_owned(),
        variables,
        format: Box::new(NetcdfFormat {
            location: location.clone(),
            storage: storage.into(),
        }),
        companions: Vec::new(),
    })
}

/// The World Ocean Atlas numbers its periods in its file names, as in `woa23_decav_t07_01.nc`. Its
/// time axis is no guide: it stamps the year's mean as July's, and its origin changes between
/// editions.
fn atlas_period(location: &Location) -> Option<Timestamp> {
    let name = location.shown.file_name()?.to_string_lossy().to_lowercase();
    let number = |word: &str| {
        word.strip_prefix(['t', 's'])
            .filter(|digits| digits.len() == 2)?
            .parse::<usize>()
            .ok()
    };
    match name.strip_prefix("woa")?.split('_').find_map(number)? {
        0 => Some(Timestamp::None),
        month @ 1..=12 => Some(Timestamp::Month(month - 1)),
        season @ 13..=16 => Some(Timestamp::Month(3 * (season - 13) + 1)),
        _ => None,
    }
}

/// A text attribute; empty if there is none.
fn text(variable: &netcdf::Variable, name: &str) -> String {
    match variable.attribute_value(name) {
        Some(Ok(AttributeValue::Str(text))) => text.trim_matches(['\0', ' ']).to_owned(),
        Some(Ok(AttributeValue::Strs(texts))) => texts.concat().trim().to_owned(),
        _ => String::new(),
    }
}

/// A numeric attribute's values; empty if there is none.
fn numbers(variable: &netcdf::Variable, name: &str) -> Vec<f64> {
    macro_rules! widen {
        ($value:expr, $($one:ident $many:ident),*) => {
            match $value {
                $( AttributeValue::$one(one) => vec![one as f64],
                   AttributeValue::$many(many) => many.into_iter().map(|one| one as f64).collect(), )*
                AttributeValue::Double(one) => vec![one],
                AttributeValue::Doubles(many) => many,
                AttributeValue::Str(text) => text.trim().parse().into_iter().collect(),
                AttributeValue::Strs(_) => Vec::new(),
            }
        };
    }
    let Some(Ok(value)) = variable.attribute_value(name) else {
        return Vec::new();
    };
    widen!(value, Uchar Uchars, Schar Schars, Ushort Ushorts, Short Shorts, Uint Uints, Int Ints,
        Ulonglong Ulonglongs, Longlong Longlongs, Float Floats)
}

impl Format for NetcdfFormat {
    fn open(&self) -> Result<Arc<dyn Reader>> {
        let file = open(&self.location)?;
        Ok(Arc::new(NetcdfReader {
            chunks: ChunkFile::open(&self.location.disk),
            file,
            format: self.clone(),
        }))
    }
}

impl NetcdfReader {
    /// A box of the variable, in the file's order of dimensions.
    fn read_box(
        &self,
        storage: &Storage,
        start: &[usize],
        count: &[usize],
        decoding: Decoding,
    ) -> Result<ArrayD<f32>> {
        let inflated = self
            .chunks
            .as_ref()
            .and_then(|chunks| chunks.read(storage, start, count, decoding));
        inflated.map_or_else(|| self.read_by_library(storage, start, count, decoding), Ok)
    }

    fn read_by_library(
        &self,
        storage: &Storage,
        start: &[usize],
        count: &[usize],
        decoding: Decoding,
    ) -> Result<ArrayD<f32>> {
        // So many are decoded while they are still in the processor's cache, and other threads then
        // get a turn.
        const AT_ONCE: usize = 1 << 16;
        let (location, mut values) = (&self.format.location, vec![0.0; count.iter().product()]);
        // The library would inflate a chunk anew for each part of it.
        let slice = count[1..].iter().product::<usize>().max(1);
        let slices = if storage.is_chunked {
            count[0].max(1)
        } else {
            AT_ONCE.div_ceil(slice)
        };
        let (mut part_start, mut part_count, mut bytes) =
            (start.to_vec(), count.to_vec(), Vec::new());
        for part in values.chunks_mut(slices * slice) {
            part_count[0] = part.len() / slice;
            bytes.resize(part.len() * storage.packing.bytes_per_value(), 0);
            chunks::quietly(|| {
                let variable = self.file.variable(&storage.name);
                let variable = variable
                    .ok_or_else(|| location.damaged("it changed while it was being read"))?;
                let read =
                    variable.get_raw_values_into(&mut bytes, (&part_start[..], &part_count[..]));
                read.map_err(|error| location.damaged(error))
            })?;
            storage.packing.decode(&bytes, decoding, part);
            part_start[0] += slices;
        }
        ArrayD::from_shape_vec(count, values).map_err(|error| location.damaged(error))
    }
}

impl Reader for NetcdfReader {
    fn read(&self, variable: usize, block: &Block, decoding: Decoding) -> Result<Array4<f32>> {
        let storage = &self.format.storage[variable];
        let range = |role: &Role| match role {
            Role::Time => block.steps.clone(),
            Role::Depth => block.levels.clone(),
            Role::Latitude => block.rows.clone(),
            Role::Longitude => block.columns.clone(),
            Role::Versions(count) => 0..*count,
            Role::Single => 0..1,
        };
        let (start, count): (Vec<usize>, Vec<usize>) = storage
            .roles
            .iter()
            .map(range)
            .map(|range| (range.start, range.len()))
            .unzip();
        let mut values = self.read_box(storage, &start, &count, decoding)?;

        // Bring the dimensions to time, depth, latitude, longitude.
        let mut roles = storage.roles.clone();
        while let Some(at) = roles
            .iter()
            .position(|role| matches!(role, Role::Versions(_) | Role::Single))
        {
            values = first_valid(values, Axis(at));
            roles.remove(at);
        }
        let order = [Role::Time, Role::Depth, Role::Latitude, Role::Longitude].map(|role| {
            roles
                .iter()
                .position(|held| *held == role)
                .unwrap_or_else(|| {
                    values.insert_axis_inplace(Axis(roles.len()));
                    roles.push(role);
                    roles.len() - 1
                })
        });
        values
            .permuted_axes(&order[..])
            .into_dimensionality::<Ix4>()
            .map_err(|error| self.format.location.damaged(error))
    }
}

/// Collapses `axis`, keeping at each place the first slice that has a value: ERA5's final data
/// before its preliminary.
fn first_valid(values: ArrayD<f32>, axis: Axis) -> ArrayD<f32> {
    if values.len_of(axis) == 1 {
        return values.remove_axis(axis);
    }
    let mut merged = values.index_axis(axis, 0).to_owned();
    for later in values.axis_iter(axis).skip(1) {
        Zip::from(&mut merged)
            .and(later)
            .for_each(|kept, &other| *kept = if kept.is_nan() { other } else { *kept });
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inflating_chunks_here_gives_the_librarys_bits() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("chunks.nc");
        let mut file = netcdf::create(&path).unwrap();
        for (name, len) in [("time", 11), ("lat", 7), ("lon", 9)] {
            file.add_dimension(name, len).unwrap();
        }
        let stored: Vec<i16> = (0..693)
            .map(|at| if at % 13 == 0 { -32767 } else { at * 41 - 9000 })
            .collect();
        for (name, shuffle) in [("shuffled", true), ("plain", false)] {
            let mut variable = file
                .add_variable::<i16>(name, &["time", "lat", "lon"])
                .unwrap();
            variable.set_chunking(&[4, 3, 5]).unwrap();
            variable.set_compression(1, shuffle).unwrap();
            variable.set_fill_value(-32767i16).unwrap();
            variable.put_attribute("scale_factor", 0.003).unwrap();
            variable.put_values(&stored, ..).unwrap();
        }
        drop(file);

        let location = Location {
            disk: path.clone(),
            shown: path.clone(),
        };
        let format = NetcdfFormat {
            location: location.clone(),
            storage: Arc::new([]),
        };
        let reader = NetcdfReader {
            file: open(&location).unwrap(),
            chunks: ChunkFile::open(&path),
            format,
        };
        for name in ["shuffled", "plain"] {
            let packing = Packing::of(&reader.file.variable(name).unwrap()).unwrap();
            let storage = Storage {
                name: name.to_owned(),
                roles: Vec::new(),
                packing,
                is_chunked: true,
            };
            for (start, count) in [([0, 0, 0], [11, 7, 9]), ([3, 2, 4], [8, 5, 2])] {
                let here = reader
                    .chunks
                    .as_ref()
                    .unwrap()
                    .read(&storage, &start, &count, Decoding::AS_STORED)
                    .unwrap();
                let library = reader
                    .read_by_library(&storage, &start, &count, Decoding::AS_STORED)
                    .unwrap();
                assert_eq!(here.mapv(f32::to_bits), library.mapv(f32::to_bits));
            }
        }
    }
}
