//! Longitudes and latitudes that are stored for every node, as ocean and weather models write them.
//!
//! They overrule axes that are merely called `x` and `y`, which such models fill with indices.

use netcdf::{File, Variable};

use super::attributes;
use super::coordinate::Coordinate;
use super::role::{self, Evidence, Role};
use crate::grid::Axis;
use crate::input::reader::MAX_AXIS_NODES;
use crate::input::spec::AxisNames;

/// This many rows and columns, besides the last, are compared with the first.
const SAMPLED_LINES: usize = 8;
/// A line is straight if it strays less than this, which is about 20 m. Single precision rounds a
/// longitude by up to a tenth of it.
const STRAIGHT_WITHIN_DEG: f64 = 2e-4;

/// The two variables that give the place of each node.
pub(super) struct Mesh<'file> {
    pub(super) longitudes: Variable<'file>,
    pub(super) latitudes: Variable<'file>,
    /// The names of the two dimensions that they span.
    pub(super) dimensions: [String; 2],
    /// Whether the user has named them.
    pub(super) is_stated: bool,
}

/// What one dimension of a mesh stands for.
pub(super) struct MeshAxis {
    pub(super) role: Role,
    pub(super) decoded: Result<Coordinate, String>,
}

impl<'file> Mesh<'file> {
    /// The meshes of a file. Of two on the same dimensions, the likelier comes first.
    pub(super) fn all(file: &'file File, names: &AxisNames) -> Vec<Self> {
        let mut listed = Vec::new();
        let mut candidates = Vec::new();
        for variable in file.variables() {
            listed.extend(attributes::listed_coordinates(&variable));
            if let Some(dimensions) = map_dimensions(&variable)
                && let Some((role, evidence)) = role::horizontal(&variable, names)
                && evidence < Evidence::Possible
            {
                candidates.push((variable, dimensions, role, evidence));
            }
        }
        candidates.sort_by_key(|(variable, _, _, evidence)| {
            let is_listed = listed.contains(&variable.name());
            (*evidence != Evidence::Stated, !is_listed)
        });

        let mut meshes = Vec::new();
        for (longitudes, dimensions, role, evidence) in &candidates {
            let partner = candidates
                .iter()
                .find(|(_, other, role, _)| *role == Role::Latitude && other == dimensions);
            if *role == Role::Longitude
                && let Some((latitudes, ..)) = partner
            {
                meshes.push(Self {
                    longitudes: longitudes.clone(),
                    latitudes: latitudes.clone(),
                    dimensions: dimensions.clone(),
                    is_stated: *evidence == Evidence::Stated,
                });
            }
        }
        meshes
    }

    /// The axes along its two dimensions. They are faults if its lines are not straight.
    pub(super) fn axes(&self) -> [MeshAxis; 2] {
        for (along_x, along_y) in [(1, 0), (0, 1)] {
            if let Some(longitudes) = common_line(&self.longitudes, along_x)
                && let Some(latitudes) = common_line(&self.latitudes, along_y)
                && let Ok(x) = Axis::longitude(&longitudes)
                && let Ok(y) = Axis::latitude(&latitudes)
            {
                let mut axes = [
                    MeshAxis {
                        role: Role::Latitude,
                        decoded: Ok(Coordinate::Latitude(y)),
                    },
                    MeshAxis {
                        role: Role::Longitude,
                        decoded: Ok(Coordinate::Longitude(x)),
                    },
                ];
                axes.rotate_left(along_y);
                return axes;
            }
        }

        [Role::Latitude, Role::Longitude].map(|role| MeshAxis {
            role,
            decoded: Err(self.curvilinear()),
        })
    }

    fn curvilinear(&self) -> String {
        let [rows, columns] = &self.dimensions;
        format!(
            "its places are in `{}` and `{}`, which do not follow its dimensions ({rows}, \
             {columns}), so the grid is curvilinear, rotated or projected. First regrid it, as \
             with `cdo remapbil,global_0.25 IN.nc OUT.nc`",
            self.longitudes.name(),
            self.latitudes.name()
        )
    }
}

/// The dimensions of a variable that is one map. WRF repeats its places for each time.
fn map_dimensions(variable: &Variable) -> Option<[String; 2]> {
    match variable.dimensions() {
        [rows, columns] => Some([rows.name(), columns.name()]),
        [time, rows, columns] if time.name().eq_ignore_ascii_case("time") => {
            Some([rows.name(), columns.name()])
        }
        _ => None,
    }
}

/// The values along one of a map's two dimensions, if they are the same on every sampled line.
fn common_line(variable: &Variable, along: usize) -> Option<Vec<f64>> {
    let dimensions = variable.dimensions();
    let leading = dimensions.len() - 2;
    let across = leading + 1 - along;
    let along = leading + along;
    let lines = dimensions[across].len();
    let len = dimensions[along].len();
    if lines == 0 || len > MAX_AXIS_NODES {
        return None;
    }

    let unpacking = attributes::unpacking(variable);
    let read_line = |line: usize| -> Option<Vec<f64>> {
        let mut start = vec![0; dimensions.len()];
        let mut shape = vec![1; dimensions.len()];
        start[across] = line;
        shape[along] = len;
        let stored = variable.get_values::<f64, _>((start.as_slice(), shape.as_slice()));
        let stored = stored.ok()?.into_iter();
        Some(stored.map(|value| unpacking.apply(value)).collect())
    };

    let first = read_line(0)?;
    let sampled = (0..lines).step_by(lines.div_ceil(SAMPLED_LINES));
    for line in sampled.chain([lines - 1]) {
        let mut pairs = first.iter().zip(read_line(line)?);
        if !pairs.all(|(first, other)| (first - other).abs() < STRAIGHT_WITHIN_DEG) {
            return None;
        }
    }
    Some(first)
}
