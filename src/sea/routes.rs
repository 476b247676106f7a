//! Distance by sea to the nearest of some harbours, around any land between.
//!
//! Routes are found on a graph of the sea by Lazy Theta* (Nash, Koenig and Tovey 2010). Each pool
//! of the graph keeps the last waypoint of its route, and the route runs straight from there. A
//! cell in sight of its harbour therefore has the exact geodesic, with none of a raster's
//! staircase.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Sea;
use super::nav_graph::{NavGraph, Pool};
use crate::grid::earth::{self, Ecef};
use crate::grid::runs::Connectivity;
use crate::grid::{Bounds, NodeIndex};

/// A port, or a point where a cable can join the grid.
#[derive(Debug, Clone)]
pub(crate) struct Harbour {
    pub(crate) name: String,
    pub(crate) lon: f64,
    pub(crate) lat: f64,
}

impl Harbour {
    pub(crate) fn lies_in(&self, bounds: Bounds) -> bool {
        bounds.contains(self.lon, self.lat)
    }

    /// Their names for a message, cut short where they would drown it.
    pub(crate) fn names(harbours: &[&Self]) -> String {
        const MAX_NAMES: usize = 20;

        let named = harbours.iter().take(MAX_NAMES);
        let mut names: Vec<&str> = named.map(|harbour| harbour.name.as_str()).collect();
        if harbours.len() > MAX_NAMES {
            names.push("…");
        }
        names.join(", ")
    }
}

/// The shortest way by sea from a place to a harbour.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Route {
    pub(crate) length_km: f64,
    /// The harbour's index among those that were given.
    pub(crate) harbour: usize,
}

/// A harbour, or a place where routes bend around land.
#[derive(Clone, Copy)]
struct Waypoint {
    /// The pool that a route must be able to see. For a harbour on land it is the nearest water.
    pool: Pool,
    position: Ecef,
    /// The rest of the way from here.
    route: Route,
}

impl Waypoint {
    /// The route from `position` that runs straight to this waypoint, and on from there.
    fn route_from(&self, position: Ecef) -> Route {
        Route {
            length_km: self.route.length_km + earth::distance_km(self.position, position),
            harbour: self.route.harbour,
        }
    }
}

/// A waypoint's index. Every pool stores one, so it is kept to four bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct WaypointId(u32);

impl WaypointId {
    /// Marks a pool from which no route is known.
    const NONE: Self = Self(u32::MAX);
}

/// The routes from everywhere in a sea to the nearest harbour.
pub(crate) struct Routes {
    graph: NavGraph,
    waypoints: Vec<Waypoint>,
    /// For each pool, the last waypoint on the way to it from its harbour.
    last_waypoint: Vec<WaypointId>,
    /// The indices of the harbours near which the survey has no water.
    pub(crate) left_out: Vec<usize>,
}

impl Routes {
    /// A harbour further than `inland_km` from the sea, or off the bathymetry, is left out.
    pub(crate) fn new(sea: &Sea, harbours: &[Harbour], inland_km: f64) -> Self {
        let mut search = RouteSearch::new(NavGraph::new(sea));
        for (index, harbour) in harbours.iter().enumerate() {
            search.start_from(harbour, index, inland_km);
        }
        search.run()
    }

    /// The route from a place at sea, which lies in the cell of the bathymetry's `node`.
    pub(crate) fn shortest(&self, node: NodeIndex, position: Ecef) -> Option<Route> {
        let pool = self.graph.pool_at(node)?;
        let first_id = self.last_waypoint[pool];
        if first_id == WaypointId::NONE {
            return None;
        }
        let mut shortest = self.waypoint(first_id).route_from(position);

        // Away from its block's middle, a place may be better served by a neighbour's waypoint.
        for neighbour in self.graph.neighbours(pool, Connectivity::Sides) {
            let id = self.last_waypoint[neighbour];
            if id == WaypointId::NONE || id == first_id {
                continue;
            }
            let waypoint = self.waypoint(id);
            let route = waypoint.route_from(position);
            if route.length_km < shortest.length_km && self.graph.sees(pool, waypoint.pool) {
                shortest = route;
            }
        }
        Some(shortest)
    }

    /// The longest route from any water in `bounds`. It is infinite if some leads to no harbour.
    pub(crate) fn longest_km(&self, bounds: Bounds) -> f64 {
        self.graph
            .pools_within(bounds)
            .map(|pool| self.length_from_pool_km(pool))
            .fold(0.0, f64::max)
    }

    fn length_from_pool_km(&self, pool: Pool) -> f64 {
        let id = self.last_waypoint[pool];
        if id == WaypointId::NONE {
            return f64::INFINITY;
        }
        let route = self.waypoint(id).route_from(self.graph.position(pool));
        route.length_km
    }

    fn waypoint(&self, id: WaypointId) -> &Waypoint {
        &self.waypoints[id.0 as usize]
    }

    fn add_waypoint(&mut self, waypoint: Waypoint) -> WaypointId {
        let id = WaypointId(self.waypoints.len() as u32);
        self.waypoints.push(waypoint);
        id
    }
}

/// A pool in the search's queue. They are ordered by their routes' lengths, and then by number.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedPool {
    /// The bits of an `f32` that is not negative sort as the number does.
    length_km_bits: u32,
    pool: u32,
}

/// A way to route a pool by one of its neighbours.
struct Detour {
    length_km: f64,
    /// The neighbour's own last waypoint.
    waypoint_id: WaypointId,
    /// A new waypoint at the neighbour, if the pool cannot see that one.
    bend: Option<Waypoint>,
}

/// The search, which spreads out from all the harbours at once, to the nearest pools first.
struct RouteSearch {
    routes: Routes,
    /// For each pool, the length of the shortest route that has been proposed for it.
    shortest_km: Vec<f32>,
    /// For each pool, whether its route is final.
    is_settled: Vec<bool>,
    queue: BinaryHeap<Reverse<QueuedPool>>,
}

impl RouteSearch {
    fn new(graph: NavGraph) -> Self {
        let pool_count = graph.pool_count();
        Self {
            routes: Routes {
                graph,
                waypoints: Vec::new(),
                last_waypoint: vec![WaypointId::NONE; pool_count],
                left_out: Vec::new(),
            },
            shortest_km: vec![f32::INFINITY; pool_count],
            is_settled: vec![false; pool_count],
            queue: BinaryHeap::new(),
        }
    }

    fn start_from(&mut self, harbour: &Harbour, index: usize, inland_km: f64) {
        let &Harbour { lon, lat, .. } = harbour;
        let pools = self.routes.graph.nearest_pools(lon, lat, inland_km);
        if pools.is_empty() {
            self.routes.left_out.push(index);
        }
        for pool in pools {
            let id = self.routes.add_waypoint(Waypoint {
                pool,
                position: earth::position(lon, lat),
                route: Route {
                    length_km: 0.0,
                    harbour: index,
                },
            });
            self.propose(pool, id);
        }
    }

    fn run(mut self) -> Routes {
        while let Some(Reverse(queued)) = self.queue.pop() {
            let pool = queued.pool as Pool;
            if !self.is_settled[pool] {
                self.settle(pool);
            }
        }
        self.routes
    }

    /// Makes a pool's route final, and proposes its last waypoint to its neighbours.
    fn settle(&mut self, pool: Pool) {
        self.is_settled[pool] = true;

        // The search is lazy: the line of sight is checked only now, and not for each proposal.
        let proposed = self.routes.waypoint(self.routes.last_waypoint[pool]);
        if !self.routes.graph.sees(pool, proposed.pool) {
            self.reroute(pool);
        }

        let id = self.routes.last_waypoint[pool];
        for neighbour in self.neighbours(pool) {
            if !self.is_settled[neighbour] && self.routes.last_waypoint[neighbour] != id {
                self.propose(neighbour, id);
            }
        }
    }

    /// Routes a pool straight to a waypoint, if that is shorter than its route so far.
    fn propose(&mut self, pool: Pool, id: WaypointId) {
        let position = self.routes.graph.position(pool);
        let length_km = self.routes.waypoint(id).route_from(position).length_km as f32;
        if length_km < self.shortest_km[pool] {
            self.shortest_km[pool] = length_km;
            self.routes.last_waypoint[pool] = id;
            self.queue.push(Reverse(QueuedPool {
                length_km_bits: length_km.to_bits(),
                pool: pool as u32,
            }));
        }
    }

    /// Routes a pool that cannot see its proposed waypoint by the best of its settled neighbours.
    fn reroute(&mut self, pool: Pool) {
        let shortest = self
            .neighbours(pool)
            .filter(|&neighbour| self.is_settled[neighbour])
            .map(|neighbour| self.detour(pool, neighbour))
            .min_by(|a, b| a.length_km.total_cmp(&b.length_km));

        if let Some(detour) = shortest {
            self.routes.last_waypoint[pool] = match detour.bend {
                Some(bend) => self.routes.add_waypoint(bend),
                None => detour.waypoint_id,
            };
        }
    }

    /// The route by a neighbour's last waypoint if that is in sight, or else by the neighbour.
    fn detour(&self, pool: Pool, neighbour: Pool) -> Detour {
        let graph = &self.routes.graph;
        let waypoint_id = self.routes.last_waypoint[neighbour];
        let waypoint = self.routes.waypoint(waypoint_id);

        let mut bend = None;
        if !graph.sees(pool, waypoint.pool) {
            let position = graph.position(neighbour);
            bend = Some(Waypoint {
                pool: neighbour,
                position,
                route: waypoint.route_from(position),
            });
        }

        let last = bend.as_ref().unwrap_or(waypoint);
        Detour {
            length_km: last.route_from(graph.position(pool)).length_km,
            waypoint_id,
            bend,
        }
    }

    fn neighbours(&self, pool: Pool) -> impl Iterator<Item = Pool> + use<> {
        let graph = &self.routes.graph;
        graph
            .neighbours(pool, Connectivity::SidesAndCorners)
            .into_iter()
    }
}
