//! Finding a file's coordinate variables, and building each variable's grid from them.

use std::collections::HashMap;
use std::sync::Arc;

use netcdf::{Dimension, File, Variable};

use super::attributes;
use super::coordinate::Coordinate;
use super::role::{self, Evidence, Role};
use super::time::TimeAxis;
use crate::grid::SourceGrid;
use crate::input::dataset::{ChunkShape, GridLayout};
use crate::input::spec::AxisNames;

/// The coordinates of one file.
pub(super) struct Coordinates {
    /// The coordinate of each dimension. A scalar coordinate goes by its own name.
    by_dimension: HashMap<String, FoundCoordinate>,
    /// The time of the variables that have no time dimension.
    scalar_time: Option<Result<Coordinate, String>>,
    /// The names of the variables that hold the bounds of cells, and no data.
    bounds_variables: Vec<String>,
}

struct FoundCoordinate {
    role: Role,
    decoded: Result<Coordinate, String>,
}

/// A variable that may be the coordinate of a dimension.
struct CoordinateClaim<'file> {
    variable: Variable<'file>,
    role: Role,
    rank: ClaimRank,
}

/// The claim with the lowest rank wins. Of equals, it is the one named after its dimension.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ClaimRank {
    evidence: Evidence,
    has_other_name: bool,
}

impl Coordinates {
    pub(super) fn of(file: &File, names: &AxisNames) -> Self {
        let mut bounds_variables = Vec::new();
        for variable in file.variables() {
            bounds_variables.push(attributes::text(&variable, "bounds"));
            bounds_variables.push(attributes::text(&variable, "climatology"));
        }

        let claims = best_claims(file, names);
        let scalar_time = best_scalar_time(&claims)
            .map(|variable| Coordinate::decode(file, variable, Role::Time));

        let mut by_dimension = HashMap::new();
        for (dimension, CoordinateClaim { variable, role, .. }) in claims {
            let decoded = Coordinate::decode(file, &variable, role);
            by_dimension.insert(dimension, FoundCoordinate { role, decoded });
        }

        Self {
            by_dimension,
            scalar_time,
            bounds_variables,
        }
    }

    /// Whether a variable could be a map, and does not merely describe the grid.
    pub(super) fn may_be_data(&self, variable: &Variable) -> bool {
        let name = variable.name();
        variable.dimensions().len() >= 2
            && !self.bounds_variables.contains(&name)
            && !name.ends_with("_bnds")
            && !name.ends_with("_bounds")
    }

    /// The height of a variable that has one as a dimension or as a scalar coordinate.
    pub(super) fn height_m(&self, variable: &Variable) -> Option<f64> {
        let mut names = dimension_names(variable);
        names.extend(listed_coordinates(variable));

        for name in &names {
            if let Some(&Coordinate::Height(height_m)) = self.usable(name)
                && height_m > 0.0
            {
                return Some(height_m);
            }
        }
        None
    }

    /// The role of each of a variable's dimensions. Only the first to claim an axis gets it.
    pub(super) fn roles(&self, variable: &Variable) -> Vec<Role> {
        let mut roles = Vec::new();
        for dimension in variable.dimensions() {
            let name = dimension.name();
            let role = if name == "expver" {
                Role::Versions(dimension.len())
            } else if let Some(found) = self.by_dimension.get(&name)
                && !roles.contains(&found.role)
            {
                found.role
            } else {
                Role::Other
            };
            roles.push(role);
        }
        roles
    }

    /// The axes of a variable whose dimensions have `roles`, or why it is not a usable grid.
    pub(super) fn layout(&self, variable: &Variable, roles: &[Role]) -> Result<GridLayout, String> {
        let source_grid = self.source_grid(variable, roles)?;
        check_no_extra_dimension(variable, roles)?;
        let time = self.time_axis(variable, roles)?;
        let depths_m = self.depths_m(variable, roles)?;

        Ok(GridLayout {
            source_grid,
            depths_m,
            stamps: time.stamps,
            bounds: time.bounds,
            calendar: time.calendar,
            chunk: ChunkShape {
                steps: chunk_length(variable, roles, Role::Time),
                rows: chunk_length(variable, roles, Role::Latitude),
                columns: chunk_length(variable, roles, Role::Longitude),
            },
        })
    }

    /// The coordinate called `name`, if there is one and it could be decoded.
    fn usable(&self, name: &str) -> Option<&Coordinate> {
        self.by_dimension.get(name)?.decoded.as_ref().ok()
    }

    /// The coordinate of the dimension that has the role `wanted`, if the variable has one.
    fn coordinate(
        &self,
        variable: &Variable,
        roles: &[Role],
        wanted: Role,
    ) -> Result<Option<Coordinate>, String> {
        let Some(index) = roles.iter().position(|&role| role == wanted) else {
            return Ok(None);
        };
        let name = variable.dimensions()[index].name();
        self.by_dimension[&name].decoded.clone().map(Some)
    }

    fn source_grid(&self, variable: &Variable, roles: &[Role]) -> Result<SourceGrid, String> {
        let longitude = self.coordinate(variable, roles, Role::Longitude)?;
        let latitude = self.coordinate(variable, roles, Role::Latitude)?;
        if let Some(Coordinate::Longitude(x)) = longitude
            && let Some(Coordinate::Latitude(y)) = latitude
        {
            return Ok(SourceGrid::new(x, y));
        }

        Err(format!(
            "no longitude and latitude were found among its dimensions ({}). Name them with \
             `axes = {{ lon = \"…\", lat = \"…\" }}`; if the grid is projected, rotated or \
             curvilinear, first regrid it, as with `cdo remapbil` or `gdalwarp -t_srs EPSG:4326`",
            dimension_names(variable).join(", ")
        ))
    }

    fn time_axis(&self, variable: &Variable, roles: &[Role]) -> Result<TimeAxis, String> {
        let coordinate = match self.coordinate(variable, roles, Role::Time)? {
            Some(coordinate) => Some(coordinate),
            None => self.scalar_time.clone().transpose()?,
        };
        match coordinate {
            Some(Coordinate::Time(axis)) => Ok(axis),
            _ => Ok(TimeAxis::timeless()),
        }
    }

    fn depths_m(&self, variable: &Variable, roles: &[Role]) -> Result<Arc<[f64]>, String> {
        if let Some(Coordinate::Depth(depths_m)) = self.coordinate(variable, roles, Role::Depth)? {
            return Ok(depths_m);
        }

        // One level that was cut from a file keeps its depth as a scalar coordinate.
        for name in listed_coordinates(variable) {
            if let Some(Coordinate::Depth(depths_m)) = self.usable(&name)
                && depths_m.len() == 1
            {
                return Ok(depths_m.clone());
            }
        }
        Ok(Arc::from([]))
    }
}

/// For each dimension, the variable with the best claim to be its coordinate.
fn best_claims<'file>(
    file: &'file File,
    names: &AxisNames,
) -> HashMap<String, CoordinateClaim<'file>> {
    let mut claims: HashMap<String, CoordinateClaim> = HashMap::new();
    for variable in file.variables() {
        let dimension = match variable.dimensions() {
            [] => variable.name(),
            [only] => only.name(),
            _ => continue,
        };
        let Some((role, evidence)) = role::recognise(&variable, names) else {
            continue;
        };

        let rank = ClaimRank {
            evidence,
            has_other_name: variable.name() != dimension,
        };
        if claims.get(&dimension).is_none_or(|best| rank < best.rank) {
            claims.insert(
                dimension,
                CoordinateClaim {
                    variable,
                    role,
                    rank,
                },
            );
        }
    }
    claims
}

/// The likeliest time among the scalar coordinates. A tie goes to the first by name.
fn best_scalar_time<'a>(
    claims: &'a HashMap<String, CoordinateClaim<'a>>,
) -> Option<&'a Variable<'a>> {
    let best = claims
        .values()
        .filter(|claim| claim.role == Role::Time && claim.variable.dimensions().is_empty())
        .min_by_key(|claim| (claim.rank, claim.variable.name()))?;
    Some(&best.variable)
}

fn dimension_names(variable: &Variable) -> Vec<String> {
    variable.dimensions().iter().map(Dimension::name).collect()
}

/// The names in a variable's `coordinates` attribute.
fn listed_coordinates(variable: &Variable) -> Vec<String> {
    let list = attributes::text(variable, "coordinates");
    list.split(' ').map(str::to_owned).collect()
}

/// Fails if a dimension that is none of the four axes leaves more or less than one slice to read.
fn check_no_extra_dimension(variable: &Variable, roles: &[Role]) -> Result<(), String> {
    for (dimension, &role) in variable.dimensions().iter().zip(roles) {
        let len = dimension.len();
        if (role == Role::Other && len != 1) || role == Role::Versions(0) {
            let name = dimension.name();
            return Err(format!(
                "it has the extra dimension `{name}` of length {len}. If that is its time or \
                 depth, say so with `axes = {{ time = \"{name}\" }}`; otherwise keep one slice, as \
                 with `ncks -d {name},0`"
            ));
        }
    }
    Ok(())
}

/// How many values are stored together along the dimension that has the role `wanted`.
fn chunk_length(variable: &Variable, roles: &[Role], wanted: Role) -> usize {
    let Some(index) = roles.iter().position(|&role| role == wanted) else {
        return 1;
    };
    match variable.chunking() {
        Ok(Some(chunk_shape)) => chunk_shape[index].max(1),
        // A variable that is not chunked lies row after row, so only its last dimension is whole.
        _ if index == roles.len() - 1 => variable.dimensions()[index].len(),
        _ => 1,
    }
}
