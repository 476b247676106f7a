//! Finding a file's coordinate variables, and building each variable's grid from them.

use std::collections::HashMap;
use std::sync::Arc;

use netcdf::{Dimension, File, Variable};

use super::attributes::{self, listed_coordinates};
use super::claims::{best_claims, best_scalar_time};
use super::coordinate::Coordinate;
use super::doubts;
use super::mesh::{Mesh, MeshAxis};
use super::role::{Evidence, Role};
use super::time::TimeAxis;
use super::vertical::{self, Depths, Levels};
use crate::grid::SourceGrid;
use crate::input::dataset::{ChunkShape, GridLayout};
use crate::input::spec::AxisNames;
use crate::input::units::Unit;

/// The coordinates of one file.
pub(super) struct Coordinates<'file> {
    file: &'file File,
    /// The coordinate of each dimension. A scalar coordinate goes by its own name.
    by_dimension: HashMap<String, FoundCoordinate>,
    /// The time of the variables that have no time dimension.
    scalar_time: Option<Result<Coordinate, String>>,
    /// The names of the variables that hold the bounds of cells or their places, and no data.
    grid_variables: Vec<String>,
}

struct FoundCoordinate {
    /// The name of its variable.
    name: String,
    role: Role,
    evidence: Evidence,
    decoded: Result<Coordinate, String>,
}

impl<'file> Coordinates<'file> {
    pub(super) fn of(file: &'file File, names: &AxisNames) -> Self {
        let mut grid_variables = Vec::new();
        for variable in file.variables() {
            grid_variables.push(attributes::text(&variable, "bounds"));
            grid_variables.push(attributes::text(&variable, "climatology"));
        }

        let claims = best_claims(file, names);
        let scalar_time = best_scalar_time(&claims)
            .map(|variable| Coordinate::decode(file, variable, Role::Time));

        let mut by_dimension = HashMap::new();
        for (dimension, claim) in claims {
            let found = FoundCoordinate {
                name: claim.variable.name(),
                role: claim.role,
                evidence: claim.rank.evidence,
                decoded: Coordinate::decode(file, &claim.variable, claim.role),
            };
            by_dimension.insert(dimension, found);
        }

        let mut coordinates = Self {
            file,
            by_dimension,
            scalar_time,
            grid_variables,
        };
        for mesh in Mesh::all(file, names) {
            coordinates.add_mesh(&mesh);
        }
        coordinates
    }

    /// Takes the axes of two dimensions from a mesh, unless they have better ones.
    fn add_mesh(&mut self, mesh: &Mesh) {
        self.grid_variables.push(mesh.longitudes.name());
        self.grid_variables.push(mesh.latitudes.name());

        let evidence = if mesh.is_stated {
            Evidence::Stated
        } else {
            Evidence::Likely
        };
        let is_settled = |dimension: &String| {
            let found = self.by_dimension.get(dimension);
            found.is_some_and(|found| found.evidence <= evidence)
        };
        if mesh.dimensions.iter().any(is_settled) {
            return;
        }

        for (dimension, MeshAxis { role, decoded }) in mesh.dimensions.iter().zip(mesh.axes()) {
            let found = FoundCoordinate {
                name: dimension.clone(),
                role,
                evidence,
                decoded,
            };
            self.by_dimension.insert(dimension.clone(), found);
        }
    }

    /// Whether a variable could be a map, and does not merely describe the grid.
    pub(super) fn may_be_data(&self, variable: &Variable) -> bool {
        let name = variable.name();
        variable.dimensions().len() >= 2
            && !self.grid_variables.contains(&name)
            && !name.ends_with("_bnds")
            && !name.ends_with("_bounds")
    }

    /// The heights of a variable that has them as a dimension or as a scalar coordinate.
    pub(super) fn heights_m(&self, variable: &Variable, roles: &[Role]) -> Vec<f64> {
        match self.coordinate(variable, roles, Role::Height(0)) {
            Ok(Some(Coordinate::Height(heights_m))) => return heights_m.to_vec(),
            Ok(Some(Coordinate::Depth(Depths { metres, .. }))) => {
                return Vec::from_iter(metres.iter().copied().map(vertical::to_centimetre));
            }
            _ => {}
        }

        for name in listed_coordinates(variable) {
            if let Some(Coordinate::Height(heights_m)) = self.usable(&name)
                && heights_m.len() == 1
                && heights_m[0] > 0.0
            {
                return heights_m.to_vec();
            }
        }
        Vec::new()
    }

    /// Whether the variable's depths were converted from the sea's pressure.
    pub(super) fn has_sea_pressure(&self, variable: &Variable, roles: &[Role]) -> bool {
        matches!(self.depths(variable, roles), Ok(Some(depths)) if depths.are_from_pressure)
    }

    /// The role of each of a variable's dimensions. Only the first to claim an axis gets it.
    pub(super) fn roles(&self, variable: &Variable) -> Vec<Role> {
        let mut roles = Vec::new();
        for dimension in variable.dimensions() {
            let name = dimension.name();
            let role = if name == "expver" {
                Role::Versions(dimension.len())
            } else if let Some(found) = self.by_dimension.get(&name)
                && !roles.contains(&found.role_in(variable))
            {
                found.role_in(variable)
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
        self.check_bare_axes(variable, roles)?;
        self.check_levels(variable, roles)?;
        self.check_no_extra_dimension(variable, roles)?;
        let time = self.time_axis(variable, roles)?;
        let depths = self.depths(variable, roles)?;

        let depths_m = depths.map(|depths| depths.metres).unwrap_or_default();
        let chunk = ChunkShape {
            steps: chunk_length(variable, roles, Role::Time),
            rows: chunk_length(variable, roles, Role::Latitude),
            columns: chunk_length(variable, roles, Role::Longitude),
        };
        Ok(grid_layout(source_grid, depths_m, time, chunk))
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
        let found = self.found(variable, roles, wanted);
        found.map(|found| found.decoded.clone()).transpose()
    }

    fn found(&self, variable: &Variable, roles: &[Role], wanted: Role) -> Option<&FoundCoordinate> {
        let index = roles.iter().position(|&role| role == wanted)?;
        self.by_dimension.get(&variable.dimensions()[index].name())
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

    fn depths(&self, variable: &Variable, roles: &[Role]) -> Result<Option<Depths>, String> {
        if let Some(Coordinate::Depth(depths)) = self.coordinate(variable, roles, Role::Depth)? {
            return Ok(Some(depths));
        }

        // One level that was cut from a file keeps its depth as a scalar coordinate.
        for name in listed_coordinates(variable) {
            if let Some(Coordinate::Depth(depths)) = self.usable(&name)
                && depths.metres.len() == 1
            {
                return Ok(Some(depths.clone()));
            }
        }
        Ok(None)
    }

    /// Fails if only names speak for its longitude and latitude, and something speaks against.
    fn check_bare_axes(&self, variable: &Variable, roles: &[Role]) -> Result<(), String> {
        let bare_axis = |role| {
            let found = self.found(variable, roles, role)?;
            if found.evidence != Evidence::Possible {
                return None;
            }
            self.file.variable(&found.name)
        };
        match (bare_axis(Role::Longitude), bare_axis(Role::Latitude)) {
            (Some(x), Some(y)) => doubts::check_bare_axes(self.file, variable, &x, &y),
            _ => Ok(()),
        }
    }

    /// Fails if it lies on levels of air pressure, or on more than one of a model's levels.
    fn check_levels(&self, variable: &Variable, roles: &[Role]) -> Result<(), String> {
        self.coordinate(variable, roles, Role::Height(0))?;
        for (dimension, &role) in variable.dimensions().iter().zip(roles) {
            if role == Role::Levels
                && let Coordinate::Levels(levels) =
                    self.by_dimension[&dimension.name()].decoded.clone()?
                && (dimension.len() != 1 || matches!(levels, Levels::Pressure { .. }))
            {
                return Err(doubts::unusable_levels(&dimension.name(), levels));
            }
        }

        for name in listed_coordinates(variable) {
            if let Some(&Coordinate::Levels(levels)) = self.usable(&name)
                && let Levels::Pressure { first_hpa } = levels
                && is_wind_on_level(variable, first_hpa)
                && self.heights_m(variable, roles).is_empty()
            {
                return Err(doubts::unusable_levels(&name, levels));
            }
        }
        Ok(())
    }

    /// Fails if a dimension that is none of the axes leaves more or less than one slice to read.
    fn check_no_extra_dimension(&self, variable: &Variable, roles: &[Role]) -> Result<(), String> {
        for (dimension, &role) in variable.dimensions().iter().zip(roles) {
            if (role == Role::Other && dimension.len() != 1) || role == Role::Versions(0) {
                return Err(doubts::extra_dimension(self.file, dimension, roles));
            }
        }
        Ok(())
    }
}

impl FoundCoordinate {
    /// Levels that do not say which way they count are heights in a wind, and otherwise depths.
    fn role_in(&self, variable: &Variable) -> Role {
        if let Ok(Coordinate::Depth(depths)) = &self.decoded
            && depths.may_be_heights
            && self.evidence != Evidence::Stated
            && is_called_wind(variable)
        {
            return Role::Height(0);
        }
        self.role
    }
}

pub(super) fn grid_layout(
    source_grid: SourceGrid,
    depths_m: Arc<[f64]>,
    time: TimeAxis,
    chunk: ChunkShape,
) -> GridLayout {
    GridLayout {
        source_grid,
        depths_m,
        stamps: time.stamps,
        bounds: time.bounds,
        calendar: time.calendar,
        chunk,
    }
}

fn is_called_wind(variable: &Variable) -> bool {
    let names = [
        variable.name(),
        attributes::text(variable, "standard_name"),
        attributes::text(variable, "long_name"),
    ];
    names.join(" ").to_lowercase().contains("wind")
}

/// Whether a scalar pressure level is that of this variable.
///
/// xarray lists each scalar coordinate under all of a file's variables, so `u10` may list 850 hPa.
fn is_wind_on_level(variable: &Variable, level_hpa: f64) -> bool {
    let mut digits = variable.name();
    digits.retain(|letter| letter.is_ascii_digit());
    let units = attributes::text(variable, "units");
    Unit::MetrePerSecond.conversion_from(&units).is_some()
        && (digits.is_empty() || digits.parse() == Ok(level_hpa))
}

fn dimension_names(variable: &Variable) -> Vec<String> {
    variable.dimensions().iter().map(Dimension::name).collect()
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
