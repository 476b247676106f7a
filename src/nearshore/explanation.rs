//! Why a cell has the waves that it has: where land lies, and which nodes serve it.

use serde::Serialize;

use super::Tracer;
use crate::error::Result;
use crate::grid::{NodeIndex, Window, earth};
use crate::resource::wave::nearshore::COMPASS_POINTS;
use crate::sea::Waters;

/// A direction is called open if at least this share of its rays meets no land.
const MIN_OPEN_SHARE: f64 = 0.5;
const SECTOR_DEG: f64 = 360.0 / COMPASS_POINTS.len() as f64;

/// The shares are of the shortest period's rays, which run nearly straight.
#[derive(Serialize)]
pub(crate) struct NearshoreExplanation {
    /// The share that meets land within reach.
    blocked_share: f64,
    open_directions: Vec<&'static str>,
    directions: Vec<Direction>,
    nodes: Vec<ServingNode>,
}

#[derive(Serialize)]
struct Direction {
    from: &'static str,
    from_deg: f64,
    open_share: f64,
}

/// A series of the open sea has no place.
#[derive(Serialize)]
struct ServingNode {
    lon: Option<f64>,
    lat: Option<f64>,
    /// Its weight in the interpolation, which its exposure then multiplies.
    weight: f64,
    exposure: f64,
}

impl Tracer<'_> {
    /// Explains a cell at sea. It is `None` if the cell has no waves.
    pub(crate) fn explain(&self, cell: NodeIndex) -> Result<Option<NearshoreExplanation>> {
        let cell = self.coast.on_first_lap(cell);
        let weights = self.weights(cell, &Waters::new(self.coast.sea));
        if weights.is_empty() {
            return Ok(None);
        }

        let places = Vec::from_iter(weights.iter().map(|&(node, _)| node));
        let mut nodes = Vec::new();
        for ((node, weight), ready) in weights.into_iter().zip(self.prepare(&places)?) {
            let place = self.place_of(node);
            nodes.push(ServingNode {
                lon: place.map(|place| earth::wrap(place.lon)),
                lat: place.map(|place| place.lat),
                weight,
                exposure: ready.waves.map_or(1.0, |(_, gain)| gain.exposure),
            });
        }

        let seabed = self.coast.seabed(&Window::of(cell))?;
        let rays = self
            .step
            .model
            .lines_of_sight(&seabed, self.coast.launch(cell));
        let directions = directions_of(&rays);
        let open = directions
            .iter()
            .filter(|it| it.open_share >= MIN_OPEN_SHARE);
        let blocked = rays.iter().filter(|(_, is_blocked)| *is_blocked);
        Ok(Some(NearshoreExplanation {
            blocked_share: blocked.count() as f64 / rays.len() as f64,
            open_directions: open.map(|direction| direction.from).collect(),
            directions,
            nodes,
        }))
    }
}

/// Sorts `rays`, each a bearing and whether it is blocked, by the points of the compass.
fn directions_of(rays: &[(f64, bool)]) -> Vec<Direction> {
    let mut open = [0.0; COMPASS_POINTS.len()];
    let mut all = [0.0; COMPASS_POINTS.len()];
    for &(bearing_deg, is_blocked) in rays {
        let sector = (bearing_deg / SECTOR_DEG).round() as usize % COMPASS_POINTS.len();
        open[sector] += f64::from(!is_blocked);
        all[sector] += 1.0;
    }

    let points = COMPASS_POINTS.into_iter().enumerate();
    Vec::from_iter(points.map(|(sector, from)| Direction {
        from,
        from_deg: sector as f64 * SECTOR_DEG,
        open_share: open[sector] / all[sector],
    }))
}
