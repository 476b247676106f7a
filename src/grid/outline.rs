//! The outline of some cells, as valid polygons in longitude and latitude.
//!
//! A corner is named by the cell whose north-western corner it is.

use std::collections::BTreeSet;

use geo::{Coord, LineString, MultiPolygon, Polygon};

use super::output::Frame;
use super::{Bounds, CellIndex, OutputGrid};
use crate::error::Result;

/// The corners of a ring in order, with the cells on their left. The first is not repeated.
type Ring = Vec<CellIndex>;

impl OutputGrid {
    /// One polygon for each group of `cells` that are joined by their sides.
    ///
    /// Its longitudes run on past 180°, as those of the rasters do.
    pub(crate) fn outline(&self, cells: &[CellIndex]) -> Result<MultiPolygon> {
        let Some(&first) = cells.first() else {
            return Ok(MultiPolygon(Vec::new()));
        };
        let anchor = Bounds::point(self.longitude(self.place(first)?.lon), 0.0);

        let mut polygons = Vec::new();
        for group in joined_by_sides(cells) {
            let mut lines = Vec::new();
            for ring in rings(&group) {
                lines.push(self.line_through(&ring, anchor)?);
            }
            let shell = lines.remove(0);
            polygons.push(Polygon::new(shell, lines));
        }
        Ok(MultiPolygon(polygons))
    }

    /// Every corner is kept, since a straight row of projected cells is bent on the globe.
    fn line_through(&self, ring: &[CellIndex], anchor: Bounds) -> Result<LineString> {
        let [west, x_step, _, north, _, y_step] = self.transform();
        let corners = ring.iter().map(|corner| Coord {
            x: west + x_step * corner.column as f64,
            y: north + y_step * corner.row as f64,
        });

        match &self.frame {
            Frame::Geographic(_) => {
                let on_globe = |corner: Coord| Coord {
                    x: corner.x,
                    y: corner.y.clamp(-90.0, 90.0),
                };
                Ok(corners.map(on_globe).collect())
            }
            Frame::Projected { projection, .. } => projection.with(|projector| {
                corners
                    .filter_map(|corner| projector.unproject(corner.x, corner.y))
                    .map(|place| Coord {
                        x: anchor.near(place.lon),
                        y: place.lat,
                    })
                    .collect()
            }),
        }
    }
}

fn joined_by_sides(cells: &[CellIndex]) -> Vec<BTreeSet<CellIndex>> {
    let mut left: BTreeSet<CellIndex> = cells.iter().copied().collect();
    let mut groups = Vec::new();
    while let Some(first) = left.pop_first() {
        let mut group = BTreeSet::new();
        let mut reached = vec![first];
        while let Some(cell) = reached.pop() {
            group.insert(cell);
            let neighbours = cell.side_neighbours().into_iter();
            reached.extend(neighbours.filter(|neighbour| left.remove(neighbour)));
        }
        groups.push(group);
    }
    groups
}

/// A side of a cell, from one corner to the next, with the cell on its left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    from: CellIndex,
    to: CellIndex,
}

impl Side {
    /// The sides that could follow it: to the right, straight on and to the left.
    fn onward(self) -> [Self; 3] {
        let south = self.to.row - self.from.row;
        let east = self.to.column - self.from.column;
        let towards = |south, east| Self {
            from: self.to,
            to: self.to.moved(south, east),
        };
        [
            towards(east, -south),
            towards(south, east),
            towards(-east, south),
        ]
    }
}

/// The rings of one group. The shell comes first, since it has the most northern corner.
fn rings(group: &BTreeSet<CellIndex>) -> Vec<Ring> {
    let sides = outer_sides(group);
    let mut untraced = sides.clone();
    let mut rings = Vec::new();

    while let Some(&first) = untraced.first() {
        let mut ring = Vec::new();
        let mut side = first;
        while untraced.remove(&side) {
            ring.push(side.from);
            // Where two cells meet at a corner, turning right keeps a ring from touching itself.
            let mut onward = side.onward().into_iter();
            side = onward.find(|next| sides.contains(next)).unwrap_or(first);
        }
        rings.push(ring);
    }
    rings
}

fn outer_sides(group: &BTreeSet<CellIndex>) -> BTreeSet<Side> {
    let mut sides = BTreeSet::new();
    for &cell in group {
        let [north, west, east, south] = cell.side_neighbours();
        let south_east = cell.moved(1, 1);
        for (neighbour, from, to) in [
            (north, east, cell),
            (west, cell, south),
            (south, south, south_east),
            (east, south_east, east),
        ] {
            if !group.contains(&neighbour) {
                sides.insert(Side { from, to });
            }
        }
    }
    sides
}

#[cfg(test)]
mod tests {
    use geo::{Area, Contains, Point, Validation};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn an_outline_is_valid_and_holds_exactly_its_cells(
            is_chosen in prop::collection::vec(prop::bool::weighted(0.65), 64),
        ) {
            let bounds = Bounds { west: 176.0, south: 0.0, east: 184.0, north: 8.0 };
            let grid = OutputGrid::in_degrees(1.0, bounds).unwrap();
            let all = || grid.whole().cells().zip(&is_chosen);
            let cells: Vec<_> = all().filter_map(|(cell, &is)| is.then_some(cell)).collect();

            let outline = grid.outline(&cells).unwrap();
            prop_assert!(outline.is_valid());
            prop_assert_eq!(outline.signed_area(), cells.len() as f64);
            for (cell, &is_chosen) in all() {
                let centre = Point::new(176.5 + cell.column as f64, 7.5 - cell.row as f64);
                prop_assert_eq!(outline.contains(&centre), is_chosen);
            }
        }
    }
}
