//! Distance by sea to the nearest of some harbours, around any land between.
//!
//! Routes are found on a chart of the sea by Lazy Theta* (Nash, Koenig and Tovey 2010): each pool
//! keeps the last turn of its route, and runs straight from there. A cell in sight of its harbour
//! therefore has the exact geodesic, with none of a raster's staircase.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Sea;
use super::nav_graph::{NavGraph, Pool};
use crate::grid::Bounds;
use crate::grid::earth::{self, Ecef};

const NONE: u32 = u32::MAX;

/// A port, or a point where a cable can join the grid.
#[derive(Debug, Clone)]
pub(crate) struct Harbour {
    pub(crate) name: String,
    pub(crate) lon: f64,
    pub(crate) lat: f64,
}

/// A harbour, or a place where routes bend around land.
struct Turn {
    /// From where it is seen. For a harbour on land, that is the nearest water.
    pool: Pool,
    position: Ecef,
    km: f64,
    harbour: usize,
}

pub(crate) struct Routes {
    chart: NavGraph,
    turns: Vec<Turn>,
    /// For each pool, the last turn of its route.
    last_turn: Vec<u32>,
}

impl Routes {
    /// A harbour further than `inland_km` from the sea, or off the bathymetry, is left out.
    pub(crate) fn new(sea: &Sea, harbours: &[Harbour], inland_km: f64) -> Self {
        let chart = NavGraph::new(sea);
        let pools = chart.pools();
        let mut routes = Self {
            chart,
            turns: Vec::new(),
            last_turn: vec![NONE; pools],
        };
        let (mut best_km, mut is_done, mut front) = (
            vec![f32::INFINITY; pools],
            vec![false; pools],
            BinaryHeap::new(),
        );
        let mut offer = |routes: &mut Self, front: &mut BinaryHeap<_>, pool: Pool, turn: u32| {
            let km = routes.by(turn, routes.chart.position(pool)) as f32;
            if km < best_km[pool] {
                (best_km[pool], routes.last_turn[pool]) = (km, turn);
                front.push(Reverse((km.to_bits(), pool as u32)));
            }
        };
        for (harbour, &Harbour { lon, lat, .. }) in harbours.iter().enumerate() {
            for pool in routes.chart.landings(lon, lat, inland_km) {
                routes.turns.push(Turn {
                    pool,
                    position: earth::position(lon, lat),
                    km: 0.0,
                    harbour,
                });
                let turn = routes.turns.len() as u32 - 1;
                offer(&mut routes, &mut front, pool, turn);
            }
        }
        while let Some(Reverse((_, pool))) = front.pop() {
            let pool = pool as Pool;
            if std::mem::replace(&mut is_done[pool], true) {
                continue;
            }
            if !routes
                .chart
                .sees(pool, routes.turns[routes.last_turn[pool] as usize].pool)
            {
                routes.bend(pool, &is_done);
            }
            let turn = routes.last_turn[pool];
            for next in routes.chart.neighbours(pool, true) {
                if !is_done[next] && routes.last_turn[next] != turn {
                    offer(&mut routes, &mut front, next, turn);
                }
            }
        }
        routes
    }

    /// The length of the route that runs straight from `turn` to `position`.
    fn by(&self, turn: u32, position: Ecef) -> f64 {
        let turn = &self.turns[turn as usize];
        turn.km + earth::distance_km(turn.position, position)
    }

    /// Routes a pool that cannot see the turn it was offered: by a neighbour's turn, or else by the
    /// neighbour.
    fn bend(&mut self, pool: Pool, is_done: &[bool]) {
        let position = self.chart.position(pool);
        let route = |beside: Pool| {
            let turn = self.last_turn[beside];
            if self.chart.sees(pool, self.turns[turn as usize].pool) {
                return (self.by(turn, position), turn, None);
            }
            let at = self.chart.position(beside);
            let bend = Turn {
                pool: beside,
                position: at,
                km: self.by(turn, at),
                harbour: self.turns[turn as usize].harbour,
            };
            (
                bend.km + earth::distance_km(at, position),
                self.turns.len() as u32,
                Some(bend),
            )
        };
        let routes = self
            .chart
            .neighbours(pool, true)
            .into_iter()
            .filter(|&beside| is_done[beside])
            .map(route);
        if let Some((_, turn, bend)) = routes.min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.last_turn[pool] = turn;
            self.turns.extend(bend);
        }
    }

    /// The distance from a place at sea, whose node of the bathymetry is `node`, and the harbour
    /// that it leads to.
    pub(crate) fn from(&self, node: (i64, i64), position: Ecef) -> Option<(f64, usize)> {
        let pool = self.chart.pool_at(node)?;
        let own = Some(self.last_turn[pool]).filter(|&turn| turn != NONE)?;
        let others = self
            .chart
            .neighbours(pool, false)
            .into_iter()
            .map(|beside| self.last_turn[beside]);
        // Away from its block's middle, a place may be better served by a neighbour's turn.
        let mut best = (self.by(own, position), self.turns[own as usize].harbour);
        for other in others.filter(|&turn| turn != NONE && turn != own) {
            let (km, turn) = (self.by(other, position), &self.turns[other as usize]);
            if km < best.0 && self.chart.sees(pool, turn.pool) {
                best = (km, turn.harbour);
            }
        }
        Some(best)
    }

    /// The longest route from any water in `bounds`; infinite if some leads to no harbour.
    pub(crate) fn longest_km(&self, bounds: Bounds) -> f64 {
        let length = |pool: Pool| match self.last_turn[pool] {
            NONE => f64::INFINITY,
            turn => self.by(turn, self.chart.position(pool)),
        };
        self.chart
            .pools_within(bounds)
            .map(length)
            .fold(0.0, f64::max)
    }
}
