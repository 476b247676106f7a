//! Reading a column that holds both coordinates: a pair as web maps copy it, or a WKT point.

use geo::Coord;

use super::columns::has_digit;
use super::headings::{LATITUDE, LONGITUDE, names_latitude_first};
use crate::error::Result;
use crate::table::{Table, parse_degrees};

/// A pair has few gaps and commas, so a longer cell is something else.
const MAX_PAIR_BYTES: usize = 100;

pub(super) struct JointColumn<'a> {
    table: &'a Table,
    pub(super) column: usize,
    is_latitude_first: bool,
    /// Whether nothing in the table shows which coordinate comes first.
    pub(super) is_order_assumed: bool,
}

impl<'a> JointColumn<'a> {
    /// The order is the heading's, or else the one that some cell needs. Failing both it is that
    /// of ISO 6709 and of web maps, with the latitude first, but on a map the easting comes first.
    pub(super) fn new(table: &'a Table, column: usize, is_projected: bool) -> Self {
        let mut needs_latitude_first = false;
        let mut needs_longitude_first = false;
        let mut has_open_order = false;
        for row in 0..table.len() {
            let cell = table.text(row, column);
            let reads = |order| pair(cell, order).is_some_and(|place| place.y.abs() <= 90.0);
            needs_latitude_first |= reads(true) && !reads(false);
            needs_longitude_first |= reads(false) && !reads(true);
            has_open_order |= reads(true) && reads(false);
        }

        let by_cells = match (needs_latitude_first, needs_longitude_first) {
            (false, false) => None,
            (is_latitude_first, _) => Some(is_latitude_first),
        };
        let shown = names_latitude_first(&table.header()[column]).or(by_cells);
        Self {
            table,
            column,
            is_latitude_first: shown.unwrap_or(!is_projected),
            is_order_assumed: shown.is_none() && has_open_order,
        }
    }

    /// The coordinates in a row, or `None` if it has none.
    pub(super) fn coordinates(&self, row: usize) -> Result<Option<Coord>> {
        let cell = self.table.text(row, self.column);
        if !has_digit(cell) {
            return Ok(None);
        }

        // The letters of the hemispheres may put one cell in the other order.
        let place = wkt_point(cell)
            .or_else(|| pair(cell, self.is_latitude_first))
            .or_else(|| pair(cell, !self.is_latitude_first));
        if place.is_none() {
            let heading = &self.table.header()[self.column];
            let fault = format!(
                "has `{cell}` under `{heading}`, which is not one point. Write `16.5, -99.42` \
                 with the latitude first, or `POINT (-99.42 16.5)`"
            );
            return Err(self.table.row_error(row, &fault));
        }
        Ok(place)
    }
}

/// Reads `POINT (x y)`, with or without a height, or a `MULTIPOINT` of one point.
fn wkt_point(cell: &str) -> Option<Coord> {
    let (kind, rest) = cell.split_once('(')?;
    if !kind.to_uppercase().contains("POINT") || rest.contains(',') {
        return None;
    }
    let mut numbers = rest.trim_matches(['(', ')', ' ']).split_whitespace();
    Some(Coord {
        x: numbers.next()?.parse().ok()?,
        y: numbers.next()?.parse().ok()?,
    })
}

/// Reads two angles in the given order, if the cell can be cut into them in one way only.
fn pair(cell: &str, is_latitude_first: bool) -> Option<Coord> {
    if cell.len() > MAX_PAIR_BYTES {
        return None;
    }
    let cell = cell.trim_matches(['(', ')', '[', ']']);

    // A bare comma may be a decimal mark, and a space may come between degrees and minutes.
    let separators = [";", "/", ", ", " ", ","];
    for separator in separators {
        let mut readings = Vec::new();
        for (start, _) in cell.match_indices(separator) {
            let first = cell[..start].trim();
            let second = cell[start + separator.len()..].trim();
            readings.extend(angles(first, second, is_latitude_first));
        }
        readings.dedup();
        match readings[..] {
            [] => {}
            [place] => return Some(place),
            _ => return None,
        }
    }
    None
}

fn angles(first: &str, second: &str, is_latitude_first: bool) -> Option<Coord> {
    let (lon, lat) = if is_latitude_first {
        (second, first)
    } else {
        (first, second)
    };
    Some(Coord {
        x: parse_degrees(lon, LONGITUDE.letters)?,
        y: parse_degrees(lat, LATITUDE.letters)?,
    })
}
