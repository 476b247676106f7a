//! Sets of grid cells, held as runs along each row, so that a whole ocean fits in memory.

use std::ops::Range;

use super::Window;

type Row = Vec<Range<u32>>;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RunLengthMask {
    pub(crate) rows: Vec<Row>,
}

/// The connected bodies of a set of runs.
pub(crate) struct ConnectedComponents {
    /// For each run, its body, counted from 0.
    pub(crate) labels: Vec<Vec<usize>>,
    pub(crate) count: usize,
}

/// Which cells count as joined.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Joins {
    /// Those that touch at a corner.
    pub(crate) diagonally: bool,
    /// The first and last of a row of this many, on a grid that circles the globe.
    pub(crate) around: Option<u32>,
}

/// The runs of a row of cells.
pub(crate) fn row_of<T>(cells: &[T], holds: impl Fn(&T) -> bool) -> Row {
    let (mut row, mut at) = (Row::new(), 0);
    while let Some(start) = cells[at..].iter().position(&holds).map(|found| at + found) {
        at = cells[start..]
            .iter()
            .position(|cell| !holds(cell))
            .map_or(cells.len(), |found| start + found);
        row.push(start as u32..at as u32);
    }
    row
}

/// The cells of `a` that are not in `b`.
pub(crate) fn without(a: &[Range<u32>], b: &[Range<u32>]) -> Row {
    let mut row = Row::new();
    for run in a {
        let mut start = run.start;
        for cut in b[b.partition_point(|cut| cut.end <= run.start)..]
            .iter()
            .take_while(|cut| cut.start < run.end)
        {
            row.extend(Some(start..cut.start).filter(|part| !part.is_empty()));
            start = cut.end;
        }
        row.extend(Some(start..run.end).filter(|part| !part.is_empty()));
    }
    row
}

/// Sorts runs and joins those that touch.
pub(crate) fn tidy(row: &mut Row) {
    row.sort_unstable_by_key(|run| run.start);
    row.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}

/// Groups that are joined one pair at a time.
pub(crate) struct UnionFind(Vec<usize>);

impl UnionFind {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The lowest member of the group.
    pub(crate) fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

impl RunLengthMask {
    pub(crate) fn empty(height: usize) -> Self {
        Self {
            rows: vec![Row::new(); height],
        }
    }

    /// Which of a row's runs holds `column`.
    pub(crate) fn find(&self, row: usize, column: usize) -> Option<usize> {
        let runs = self.rows.get(row)?;
        let at = runs.partition_point(|run| run.end as usize <= column);
        runs.get(at)
            .is_some_and(|run| run.start as usize <= column)
            .then_some(at)
    }

    pub(crate) fn contains(&self, row: usize, column: usize) -> bool {
        self.find(row, column).is_some()
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        Self {
            rows: self
                .rows
                .iter()
                .zip(&other.rows)
                .map(|(a, b)| without(a, b))
                .collect(),
        }
    }

    /// Each run with its row and its body.
    pub(crate) fn labelled<'a>(
        &'a self,
        bodies: &'a ConnectedComponents,
    ) -> impl Iterator<Item = (usize, &'a Range<u32>, usize)> {
        let rows = self.rows.iter().zip(&bodies.labels).enumerate();
        rows.flat_map(|(row, (runs, labels))| {
            runs.iter()
                .zip(labels)
                .map(move |(run, &body)| (row, run, body))
        })
    }

    /// The runs of the bodies to `keep`.
    pub(crate) fn of_bodies(
        &self,
        bodies: &ConnectedComponents,
        keep: impl Fn(usize) -> bool,
    ) -> Self {
        let mut kept = Self::empty(self.rows.len());
        self.labelled(bodies)
            .filter(|(.., body)| keep(*body))
            .for_each(|(row, run, _)| kept.rows[row].push(run.clone()));
        kept
    }

    pub(crate) fn bodies(&self, joins: Joins) -> ConnectedComponents {
        let mut firsts = vec![0];
        self.rows
            .iter()
            .for_each(|row| firsts.push(firsts[firsts.len() - 1] + row.len()));
        let mut groups = UnionFind::new(firsts[self.rows.len()]);
        let reach = u32::from(joins.diagonally);
        for (at, row) in self.rows.iter().enumerate() {
            if row
                .first()
                .zip(row.last())
                .is_some_and(|(first, last)| first.start == 0 && Some(last.end) == joins.around)
            {
                groups.join(firsts[at], firsts[at + 1] - 1);
            }
            let Some(before) = at.checked_sub(1).map(|before| &self.rows[before]) else {
                continue;
            };
            for (index, run) in row.iter().enumerate() {
                let first = before.partition_point(|other| other.end + reach <= run.start);
                for other in
                    (first..before.len()).take_while(|&other| before[other].start < run.end + reach)
                {
                    groups.join(firsts[at] + index, firsts[at - 1] + other);
                }
            }
        }
        let (mut labels, mut count) = (Vec::new(), 0);
        for run in 0..firsts[self.rows.len()] {
            let lowest = groups.find(run);
            labels.push(if lowest == run { count } else { labels[lowest] });
            count += usize::from(lowest == run);
        }
        ConnectedComponents {
            labels: firsts
                .windows(2)
                .map(|row| labels[row[0]..row[1]].to_vec())
                .collect(),
            count,
        }
    }

    /// Adds the cells of `window` whose centres lie in a polygon. Its rings are in the grid's own
    /// fractional columns and rows, the outer one first. Call [`tidy`](Self::tidy) after the last.
    ///
    /// A ring holds whatever it winds around, so one that crosses or retraces itself needs no
    /// repair.
    pub(crate) fn add_polygon(
        &mut self,
        window: &Window,
        rings: impl Iterator<Item = Vec<(f64, f64)>>,
    ) {
        let mut crossings: Vec<(i64, bool, f64, i32)> = Vec::new();
        for (index, ring) in rings.enumerate() {
            // Holes that overlap must wind the same way, or they would cancel.
            let turn = ring
                .windows(2)
                .map(|edge| edge[0].0 * edge[1].1 - edge[1].0 * edge[0].1)
                .sum::<f64>()
                .signum() as i32;
            for edge in ring.windows(2) {
                let (low, high, sign) = if edge[0].1 < edge[1].1 {
                    (edge[0], edge[1], turn)
                } else {
                    (edge[1], edge[0], -turn)
                };
                for row in (low.1.ceil() as i64).max(window.rows.start)
                    ..(high.1.ceil() as i64).min(window.rows.end)
                {
                    crossings.push((
                        row,
                        index > 0,
                        low.0 + (row as f64 - low.1) / (high.1 - low.1) * (high.0 - low.0),
                        sign,
                    ));
                }
            }
        }
        crossings.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        let column = |x: f64| {
            ((x.ceil() as i64).clamp(window.columns.start, window.columns.end)
                - window.columns.start) as u32
        };
        let wound = |crossings: &[(i64, bool, f64, i32)]| {
            let mut winding = 0;
            let spans = crossings.windows(2).filter_map(|pair| {
                winding += pair[0].3;
                Some(column(pair[0].2)..column(pair[1].2))
                    .filter(|span| winding != 0 && !span.is_empty())
            });
            spans.collect::<Row>()
        };
        for row in crossings.chunk_by(|a, b| a.0 == b.0) {
            let (outer, holes) = row.split_at(row.partition_point(|crossing| !crossing.1));
            self.rows[(row[0].0 - window.rows.start) as usize]
                .extend(without(&wound(outer), &wound(holes)));
        }
    }

    pub(crate) fn tidy(&mut self) {
        self.rows.iter_mut().for_each(tidy);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(picture: &str) -> RunLengthMask {
        RunLengthMask {
            rows: picture
                .split(' ')
                .map(|row| row_of(row.as_bytes(), |&cell| cell == b'#'))
                .collect(),
        }
    }

    #[test]
    fn bodies_join_by_side_corner_or_seam_as_asked() {
        let runs = drawn("#.#.# #.#.# ###.. ...#.");
        assert_eq!(runs.bodies(Joins::default()).count, 3);
        assert_eq!(
            runs.bodies(Joins {
                diagonally: true,
                around: None
            })
            .count,
            2
        );
        assert_eq!(
            runs.bodies(Joins {
                diagonally: true,
                around: Some(5)
            })
            .count,
            1
        );
    }

    #[test]
    fn a_polygon_covers_the_centres_inside_it() {
        let square = |low: f64, high: f64| {
            vec![
                (low, low),
                (high, low),
                (high, high),
                (low, high),
                (low, low),
            ]
        };
        let bow_tie = vec![
            (-0.5, -0.5),
            (4.5, 2.5),
            (4.5, -0.5),
            (-0.5, 2.5),
            (-0.5, -0.5),
        ];
        for (rings, picture) in [
            (
                vec![square(-0.5, 2.5), square(0.5, 1.5)],
                "###.. #.#.. ###..",
            ),
            (vec![bow_tie], "#...# ##### #...#"),
        ] {
            let mut runs = RunLengthMask::empty(3);
            runs.add_polygon(
                &Window {
                    columns: 0..5,
                    rows: 0..3,
                },
                rings.into_iter(),
            );
            runs.tidy();
            assert_eq!(runs, drawn(picture));
        }
    }
}
