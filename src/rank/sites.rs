//! The best sites: by one or several criteria, and no nearer to each other than a spacing.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use toml::Table;

use crate::cell::{Layer, Ramp};
use crate::error::{Result, ensure};
use crate::grid::earth::{self, Ecef};
use crate::settings::{self, check, settings};

const MAX_SITES: u32 = 10_000;

settings! {
    /// The keys of `[ranking]`.
    pub(crate) struct Ranking {
        /// How many sites each plant gets.
        top: u32 = 20,
        /// The least distance between two sites of one plant.
        min_spacing_km: f64 = 25.0 => "check::distance",
        /// Layers and their weights, in place of the levelised cost. A negative weight turns a layer round.
        #[serde(alias = "criteria")]
        weights: BTreeMap<String, f64> = BTreeMap::new(),
    }
}

impl Ranking {
    pub(crate) fn read(table: Table) -> Result<Self> {
        let ranking: Self = settings::parse(table, &[])?;
        ensure(
            ranking.top <= MAX_SITES,
            "top",
            &format!("found {}; the limit is {MAX_SITES}", ranking.top),
        )?;
        let total: f64 = ranking.weights.values().map(|weight| weight.abs()).sum();
        ensure(
            ranking.weights.is_empty() || (1e-12..1e15).contains(&total),
            "weights",
            "give at least one weight that is not 0",
        )?;
        Ok(ranking)
    }
}

/// The layers that rank one plant's sites, each with its weight: positive where less is better.
#[derive(Debug, Clone)]
pub(crate) struct Criteria(pub(crate) Vec<(&'static Layer, f64)>);

impl Criteria {
    /// Costs, depths and distances count when low, and all else when high.
    pub(crate) fn new(weights: &[(&'static Layer, f64)]) -> Self {
        let total: f64 = weights.iter().map(|(_, weight)| weight.abs()).sum();
        let sign = |layer: &Layer| {
            if matches!(layer.ramp, Ramp::Cost | Ramp::Depth) {
                1.0
            } else {
                -1.0
            }
        };
        Self(
            weights
                .iter()
                .map(|&(layer, weight)| (layer, sign(layer) * weight / total))
                .collect(),
        )
    }

    /// From 0 for the best in every criterion to 1 for the worst. `spans` are each criterion's
    /// least and greatest value among the candidates. A missing value is the worst.
    pub(crate) fn penalty(&self, spans: &[(f64, f64)], value: impl Fn(usize) -> f64) -> f64 {
        let one = |at: usize| {
            let (weight, (low, high)) = (self.0[at].1, spans[at]);
            let share = if high > low {
                (value(at) - low) / (high - low)
            } else {
                0.0 * value(at) + f64::from(weight < 0.0)
            };
            if share.is_nan() {
                weight.abs()
            } else {
                weight.abs() * if weight > 0.0 { share } else { 1.0 - share }
            }
        };
        (0..self.0.len()).map(one).sum()
    }
}

/// A feasible cell. Of two with the same penalty, the one further north comes first, and then the
/// one further west.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scored {
    pub(crate) penalty: f64,
    pub(crate) row: i64,
    pub(crate) column: i64,
    pub(crate) position: Ecef,
}

impl Scored {
    fn order(&self, other: &Self) -> Ordering {
        self.penalty
            .total_cmp(&other.penalty)
            .then((self.row, self.column).cmp(&(other.row, other.column)))
    }
}

/// A tile, and a cell that none of its open cells beats.
struct Waiting {
    best: Scored,
    tile: usize,
    /// How many sites had been picked when `best` was found; `None` while it is only a bound.
    checked: Option<usize>,
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.best.order(&self.best)
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

/// Takes the best cell, drops those within the spacing, and goes on.
///
/// `bounds` names each tile that has feasible cells, with a penalty that none of them is below.
/// Only the tiles that could hold the next site are read with `cells_of`.
pub(crate) fn pick_sites(
    ranking: &Ranking,
    bounds: impl Iterator<Item = (usize, f64)>,
    cells_of: impl Fn(usize) -> Result<Vec<Scored>>,
) -> Result<Vec<Scored>> {
    const TILES_KEPT: usize = 16;
    let bound = |penalty| Scored {
        penalty,
        row: i64::MIN,
        column: 0,
        position: [0.0; 3],
    };
    let mut waiting: BinaryHeap<Waiting> = bounds
        .map(|(tile, penalty)| Waiting {
            best: bound(penalty),
            tile,
            checked: None,
        })
        .collect();
    // The open cells of the tiles read last, and how many sites they have been cleared of.
    let (mut sites, mut kept) = (
        Vec::<Scored>::new(),
        Vec::<(usize, Vec<Scored>, usize)>::new(),
    );
    let spacing = earth::chord_km(ranking.min_spacing_km).powi(2);
    let is_clear = |cell: &Scored, sites: &[Scored]| {
        sites.iter().all(|site| {
            earth::chord_squared(site.position, cell.position) >= spacing
                && site.order(cell).is_ne()
        })
    };
    while let Some(Waiting {
        best,
        tile,
        checked,
    }) = waiting.pop().filter(|_| sites.len() < ranking.top as usize)
    {
        if checked.is_some_and(|count| is_clear(&best, &sites[count..])) {
            sites.push(best);
        }
        let (_, mut cells, cleared) = match kept.iter().position(|(held, ..)| *held == tile) {
            Some(at) => kept.remove(at),
            None => (tile, cells_of(tile)?, 0),
        };
        cells.retain(|cell| is_clear(cell, &sites[cleared..]));
        waiting.extend(
            cells
                .iter()
                .copied()
                .min_by(Scored::order)
                .map(|best| Waiting {
                    best,
                    tile,
                    checked: Some(sites.len()),
                }),
        );
        kept.truncate(TILES_KEPT - 1);
        kept.insert(0, (tile, cells, sites.len()));
    }
    Ok(sites)
}

/// For sites that each have a cost in every draw: the share of the draws in which each is among the
/// ten cheapest.
pub(crate) fn top_ten_shares(costs: &[&[f64]]) -> Vec<f64> {
    let draws = costs.first().map_or(0, |first| first.len());
    let mut counts = vec![0u32; if draws > 0 { costs.len() } else { 0 }];
    for draw in 0..draws {
        let mut order: Vec<(f64, usize)> = costs.iter().map(|costs| costs[draw]).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        order
            .iter()
            .take(10)
            .for_each(|&(_, site)| counts[site] += 1);
    }
    counts
        .into_iter()
        .map(|count| f64::from(count) / draws as f64)
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn tiles_give_what_one_sorted_list_gives(costs in prop::collection::vec(0..12, 200), spacing in 0.0..60.0, side in 1..70usize) {
            let cell = |(at, &cost): (i64, &i32)| Scored {
                penalty: cost.into(),
                row: at / 20,
                column: at % 20,
                position: earth::position(0.1 * (at % 20) as f64, -0.1 * (at / 20) as f64),
            };
            let cells: Vec<Scored> = (0..).zip(&costs).map(cell).collect();
            let (mut sorted, mut expected) = (cells.clone(), Vec::<Scored>::new());
            sorted.sort_by_key(|cell| cell.penalty as i32);
            for cell in sorted {
                if expected.len() < 15 && expected.iter().all(|site| earth::distance_km(site.position, cell.position) >= spacing) {
                    expected.push(cell);
                }
            }
            let tiles: Vec<&[Scored]> = cells.chunks(side).collect();
            let ranking = Ranking { top: 15, min_spacing_km: spacing, ..Ranking::default() };
            let found = pick_sites(&ranking, (0..tiles.len()).map(|tile| (tile, 0.0)), |tile| Ok(tiles[tile].to_vec()));
            prop_assert_eq!(found.unwrap(), expected);
        }
    }
}
