//! Points or WKT shapes in a table, with their other columns kept as text.

mod columns;
mod crs;
mod headings;
mod joint;
mod shapes;

use std::path::Path;

use columns::{Coordinate, has_digit};
use crs::StatedCrs;
use geo::{Coord, MapCoords, Point};
use headings::{LATITUDE, LONGITUDE, joint_rank};
use joint::JointColumn;
use serde_json::Value;

use super::{Feature, Vectors};
use crate::error::{Error, Result, ensure};
use crate::input::{FileIdentity, InputSpec, text};
use crate::settings::List;
use crate::table::Table;
use crate::text::{Notice, notices, slug};

notices! {
    fn latitude_taken_first(heading: &str) -> Assumption {
        en: "the pairs under `{heading}` are read with the latitude first. If the longitude is \
             first, head the column `lon lat`",
        es: "los pares de `{heading}` se leen con la latitud primero. Si va primero la longitud, \
             titule la columna `lon lat`",
    }
}

/// The remedy that several messages offer.
const NAMING_COLUMNS: &str = "`columns = [\"X\", \"Y\"]`, or `--columns X,Y` for `site`";

/// A feature for each row of a table of points.
pub(super) fn read(path: &Path, spec: &InputSpec) -> Result<Vec<Feature>> {
    read_with_notices(path, spec).map(|(features, _)| features)
}

impl Vectors {
    /// Opens the user's candidate sites, and gives what was assumed in reading them.
    pub(crate) fn of_sites(spec: &InputSpec) -> Result<(Self, Vec<Notice>)> {
        let folder = Path::new("");
        let paths = spec.files(folder)?;
        if !paths.iter().all(|path| text::is_table(path)) {
            return Ok((Self::open(spec, folder)?, Vec::new()));
        }

        let mut files = Vec::new();
        let mut features = Vec::new();
        let mut notices = Vec::new();
        for path in paths {
            files.push(FileIdentity::of(&path)?);
            let (rows, assumptions) = read_with_notices(&path, spec)?;
            features.extend(rows);
            notices.extend(assumptions);
        }
        Ok((Self { features, files }, notices))
    }
}

fn read_with_notices(path: &Path, spec: &InputSpec) -> Result<(Vec<Feature>, Vec<Notice>)> {
    if spec.filter.is_some() {
        let message =
            "`where` does not apply to a table. Remove it, and the rows that are not wanted";
        return Err(Error::file(path, message));
    }

    let crs = spec.crs.as_deref().map(StatedCrs::parse).transpose()?;
    let is_projected = match &crs {
        Some(crs) => crs.is_projected()?,
        None => false,
    };
    let named = spec.columns.as_ref().map(|List(names)| names.as_slice());
    let table = parse_table(path, spec, named)?;

    let layout = Layout::of(&table, named, is_projected)?;
    // Beside a shape, `lon` and `lat` give its middle, which is all that a site or a port needs.
    let shape_column = match &layout {
        Layout::Joint(joint) if named.is_some() || spec.keeps_unplaced_rows => Some(joint.column),
        _ if named.is_some() || spec.keeps_unplaced_rows => None,
        _ => shapes::column(&table),
    };

    let points = PointTable {
        table: &table,
        layout,
        shape_column,
        zones: match &crs {
            Some(crs) => crs.zones(&table)?,
            None => Vec::new(),
        },
        crs,
        is_projected,
    };
    Ok((points.features(spec)?, points.notices()))
}

/// Finds the header by the `named` columns, or else by two of coordinates, or else by one of both.
fn parse_table(path: &Path, spec: &InputSpec, named: Option<&[String]>) -> Result<Table> {
    let name = path.display().to_string();
    let text = text::read_sheet(path, spec.layer.as_deref())?;

    if let Some(named) = named {
        ensure(
            (1..=2).contains(&named.len()),
            "columns",
            "name the column of longitudes or eastings, and then that of latitudes or northings; \
             or one column that holds both",
        )?;
        let has_named = |cells: &[String]| {
            let is_there = |name: &String| cells.iter().any(|cell| slug(cell) == slug(name));
            named.iter().all(is_there)
        };
        let expected = format!("a header row with the columns `{}`", named.join("`, `"));
        return Table::parse(&name, &text, has_named, &expected);
    }

    let expected =
        format!("a header row with the columns `lon`, `lat` (name others with {NAMING_COLUMNS})");
    if Table::has_header(&text, has_both_axes) {
        return Table::parse(&name, &text, has_both_axes, &expected);
    }
    Table::parse(&name, &text, has_joint, &expected)
}

/// The visible sheets of a workbook that have a table of points.
pub(super) fn sheets(path: &Path) -> Result<Vec<String>> {
    let text = text::read(path)?;
    if Table::has_header(&text, has_both_axes) {
        return Ok(Table::sheets_with(&text, has_both_axes));
    }
    Ok(Table::sheets_with(&text, has_joint))
}

fn has_joint(cells: &[String]) -> bool {
    cells.iter().any(|cell| joint_rank(cell).is_some())
}

fn has_both_axes(cells: &[String]) -> bool {
    let has_longitude = cells.iter().any(|cell| LONGITUDE.fit(cell).is_some());
    has_longitude && cells.iter().any(|cell| LATITUDE.fit(cell).is_some())
}

/// Where in a table the positions are.
enum Layout<'a> {
    Angles {
        lon: Coordinate<'a>,
        lat: Coordinate<'a>,
    },
    Lengths {
        x_column: usize,
        y_column: usize,
    },
    Joint(JointColumn<'a>),
}

impl<'a> Layout<'a> {
    fn of(table: &'a Table, named: Option<&[String]>, is_projected: bool) -> Result<Self> {
        let column_of = |name: &String| table.require(&[&slug(name)]);
        let joint = |column| Self::Joint(JointColumn::new(table, column, is_projected));

        let (x_column, y_column) = match named {
            Some([both]) => return Ok(joint(column_of(both)?)),
            Some([x, y]) => (column_of(x)?, column_of(y)?),
            _ if has_both_axes(table.header()) => (
                columns::find(table, &LONGITUDE, is_projected)?,
                columns::find(table, &LATITUDE, is_projected)?,
            ),
            _ => return Ok(joint(likeliest_joint_column(table))),
        };
        ensure(x_column != y_column, "columns", "name two different ones")?;

        if is_projected {
            return Ok(Self::Lengths { x_column, y_column });
        }
        Ok(Self::Angles {
            lon: Coordinate::angle(table, &LONGITUDE, x_column)?,
            lat: Coordinate::angle(table, &LATITUDE, y_column)?,
        })
    }

    /// Whether the results' own `lon` and `lat` say all that `column` does.
    fn replaces(&self, column: usize) -> bool {
        match self {
            Self::Angles { lon, lat } => {
                (lon.first..lon.end).contains(&column) || (lat.first..lat.end).contains(&column)
            }
            Self::Lengths { .. } | Self::Joint(_) => false,
        }
    }
}

fn likeliest_joint_column(table: &Table) -> usize {
    let rank_of = |&column: &usize| joint_rank(&table.header()[column]).unwrap_or(usize::MAX);
    (0..table.header().len()).min_by_key(rank_of).unwrap_or(0)
}

struct PointTable<'a> {
    table: &'a Table,
    layout: Layout<'a>,
    /// The column in which a shape stands for its row, in place of a point.
    shape_column: Option<usize>,
    crs: Option<StatedCrs>,
    is_projected: bool,
    /// Each row's UTM zone. It is empty unless a CRS is stated.
    zones: Vec<Option<u32>>,
}

impl PointTable<'_> {
    /// A row without a position gives a feature without a point, where `spec` allows that.
    fn features(&self, spec: &InputSpec) -> Result<Vec<Feature>> {
        let mut features = Vec::new();
        for row in 0..self.table.len() {
            let mut feature = Feature {
                fields: self.fields(row),
                line: Some(self.table.line(row)),
                ..Feature::default()
            };
            if let Some(shape) = self.shape(row)? {
                feature.add(shape);
            }
            if !feature.has_shape() && !spec.keeps_unplaced_rows {
                let fault = "has no value for its position. Fill it in, or remove the row";
                return Err(self.table.row_error(row, fault));
            }
            features.push(feature);
        }

        if !features.iter().any(Feature::has_shape) {
            return Err(self.table.error(&format!(
                "has no row with a position. Fill them in, or name their columns with \
                 {NAMING_COLUMNS}"
            )));
        }
        Ok(features)
    }

    fn notices(&self) -> Vec<Notice> {
        match &self.layout {
            Layout::Joint(joint) if joint.is_order_assumed => {
                vec![latitude_taken_first(&self.table.header()[joint.column])]
            }
            _ => Vec::new(),
        }
    }

    fn fields(&self, row: usize) -> Vec<(String, Value)> {
        let mut fields = Vec::new();
        for (column, name) in self.table.header().iter().enumerate() {
            if !self.layout.replaces(column) && !name.is_empty() {
                fields.push((name.clone(), Value::from(self.table.text(row, column))));
            }
        }
        fields
    }

    /// The coordinates of a row in the table's own CRS, if it has both.
    fn coordinates(&self, row: usize) -> Result<Option<Coord>> {
        let is_filled = |column| has_digit(self.table.text(row, column));
        match &self.layout {
            Layout::Angles { lon, lat } if is_filled(lon.first) && is_filled(lat.first) => {
                let x = lon.degrees(row)?;
                let y = lat.degrees(row)?;
                Ok(Some(Coord { x, y }))
            }
            &Layout::Lengths { x_column, y_column }
                if is_filled(x_column) && is_filled(y_column) =>
            {
                let x = self.table.number(row, x_column)?;
                let y = self.table.number(row, y_column)?;
                Ok(Some(Coord { x, y }))
            }
            Layout::Joint(joint) => joint.coordinates(row),
            Layout::Angles { .. } | Layout::Lengths { .. } => Ok(None),
        }
    }

    /// The shape or the point of a row, in longitude and latitude.
    fn shape(&self, row: usize) -> Result<Option<geo::Geometry>> {
        let stored = match self.shape_column {
            Some(column) if shapes::is_in(self.table.text(row, column)) => {
                Some(shapes::read(self.table, row, column, self.is_projected)?)
            }
            _ => self.coordinates(row)?.map(|it| Point::from(it).into()),
        };
        let placed = stored.map(|shape| shape.try_map_coords(|vertex| self.place(row, vertex)));
        placed.transpose()
    }

    fn place(&self, row: usize, stored: Coord) -> Result<Coord> {
        self.check_unit(row, stored)?;
        let Some(crs) = &self.crs else {
            return Ok(stored);
        };

        match crs.place(self.zones[row], stored)? {
            Some(place) => Ok(Coord::from((place.lon, place.lat))),
            None => {
                let fault = format!(
                    "has {}, {}, which is no place in the stated CRS. Check them, and any zone",
                    stored.x, stored.y
                );
                Err(self.table.row_error(row, &fault))
            }
        }
    }

    /// Checks that the coordinates look like degrees if the CRS is in degrees, and only then.
    fn check_unit(&self, row: usize, Coord { x, y }: Coord) -> Result<()> {
        let are_degrees = (-180.0..=360.0).contains(&x) && y.abs() <= 90.0;
        let fault = match (are_degrees, self.is_projected) {
            (true, false) | (false, true) => return Ok(()),
            (false, false) => format!(
                "has the longitude {x} and latitude {y}. Give decimal degrees, and check that the \
                 columns are not swapped. If they are in metres, state their CRS with \
                 `crs = \"UTM 14N\"` or an EPSG code, or with `--crs` for `site`"
            ),
            (true, true) => format!(
                "has {x}, {y}, which look like degrees, but the stated CRS is projected. Remove \
                 `crs`, or name the projected columns with {NAMING_COLUMNS}"
            ),
        };
        Err(self.table.row_error(row, &fault))
    }
}
