//! The parts of a polygon that are too thin to be sure of holding a cell's centre.
//!
//! The polygon is rasterised on a lattice of half cells. Its core is the nodes whose eight
//! neighbours it covers too, since a whole cell fits there. Outline that has no core near it is
//! thin. The lattice depends only on the polygon and the cells' size, so no box or tile moves it.

use std::ops::Range;

use geo::{Coord, Polygon};

use super::{Axis, Bounds, Edge, SourceGrid, Window, earth};
use crate::numerics::min_max;

const NODES_PER_CELL: f64 = 2.0;
/// The core lies within this many nodes of any corner that is not sharp.
const CORE_WITHIN_NODES: i64 = 4;
/// The lattice reaches this far past the outline that is judged, to hold all the core near it.
const MARGIN_NODES: i64 = CORE_WITHIN_NODES + 2;
/// Meridians meet at the poles, so the lattice is widened for no higher latitude than this.
const MAX_WIDENING_LAT: f64 = 85.0;

/// Neighbouring nodes of a row, by their columns.
type Span = Range<i64>;

/// The pieces of a polygon's outline in `region` along which it is thinner than a cell.
pub(crate) fn thin_outline(polygon: &Polygon, region: Bounds, cell_km: f64) -> Vec<Edge> {
    let core = Core::of(polygon, region, cell_km);
    let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());

    let mut thin = Vec::new();
    for line in rings.flat_map(|ring| ring.lines()) {
        if !region.meets(&[line.start, line.end]) {
            continue;
        }
        let length_nodes = (line.dx() / core.step_deg.x).hypot(line.dy() / core.step_deg.y);
        let count = length_nodes.ceil().max(1.0);
        let along = |pieces: f64| line.start + line.delta() * (pieces / count);

        for piece in (0..count as u32).map(f64::from) {
            let middle = along(piece + 0.5);
            if region.contains(middle.x, middle.y) && !core.is_near(region.near(middle.x), middle.y)
            {
                thin.push([along(piece), along(piece + 1.0)]);
            }
        }
    }
    thin
}

/// The nodes around which a whole cell fits in a polygon.
struct Core {
    step_deg: Coord,
    first_row: i64,
    rows: Vec<Vec<Span>>,
}

impl Core {
    fn of(polygon: &Polygon, region: Bounds, cell_km: f64) -> Self {
        let (south, north) = min_max(polygon.exterior().coords().map(|vertex| vertex.y));
        let step_deg = lattice_step_deg(cell_km, south.midpoint(north));
        let lattice = SourceGrid {
            x: Axis::unbounded(step_deg.x, true),
            y: Axis::unbounded(step_deg.y, false),
        };
        let window = Window {
            columns: nodes_around(region.west, region.east, step_deg.x),
            rows: nodes_around(south.max(region.south), north.min(region.north), step_deg.y),
        };
        let mask = lattice.cover(&window, std::iter::once(polygon));

        // Each run loses its two end nodes, and then whatever the rows beside it lack.
        let first_column = window.columns.start;
        let mut narrowed: Vec<Vec<Span>> = Vec::new();
        for runs in &mask.rows {
            let spans = runs
                .iter()
                .map(|run| first_column + run.start as i64 + 1..first_column + run.end as i64 - 1);
            narrowed.push(spans.filter(|span| !span.is_empty()).collect());
        }
        let rows = narrowed
            .windows(3)
            .map(|rows| shared(&shared(&rows[0], &rows[1]), &rows[2]));

        Self {
            step_deg,
            first_row: window.rows.start + 1,
            rows: rows.collect(),
        }
    }

    fn is_near(&self, lon: f64, lat: f64) -> bool {
        let column = (lon / self.step_deg.x).round() as i64;
        let row = (lat / self.step_deg.y).round() as i64 - self.first_row;

        (row - CORE_WITHIN_NODES..=row + CORE_WITHIN_NODES)
            .filter_map(|row| self.rows.get(usize::try_from(row).ok()?))
            .any(|spans| {
                let first = spans.partition_point(|span| span.end <= column - CORE_WITHIN_NODES);
                let span = spans.get(first);
                span.is_some_and(|span| span.start <= column + CORE_WITHIN_NODES)
            })
    }
}

/// The spacing of a lattice that is square on the ground at `lat`.
///
/// Its columns divide a whole turn, so that the way of counting longitudes cannot move them.
fn lattice_step_deg(cell_km: f64, lat: f64) -> Coord {
    let y = cell_km / earth::MEAN_KM_PER_DEGREE / NODES_PER_CELL;
    let narrowing = lat.abs().min(MAX_WIDENING_LAT).to_radians().cos();
    let columns = (360.0 * narrowing / y).ceil();
    Coord {
        x: 360.0 / columns,
        y,
    }
}

fn nodes_around(low_deg: f64, high_deg: f64, step_deg: f64) -> Span {
    let first = (low_deg / step_deg).floor() as i64;
    let last = (high_deg / step_deg).ceil() as i64;
    first - MARGIN_NODES..last.max(first) + MARGIN_NODES + 1
}

/// The nodes that two rows have in common. The spans of each are in order.
fn shared(first: &[Span], second: &[Span]) -> Vec<Span> {
    let mut common = Vec::new();
    for span in first {
        let ended = second.partition_point(|other| other.end <= span.start);
        for other in second[ended..]
            .iter()
            .take_while(|other| other.start < span.end)
        {
            common.push(span.start.max(other.start)..span.end.min(other.end));
        }
    }
    common
}
