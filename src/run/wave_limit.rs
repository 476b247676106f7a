//! Holding the totals of wave farms to the power that crosses them.

use crate::calendar::HOURS_PER_YEAR;
use crate::grid::LonLat;
use crate::output::IncomingPower;
use crate::plant::ConfiguredPlant;
use crate::rank::{Potential, Shoreline};
use crate::screen::tally::PlantTally;
use crate::screen::terrain::Terrain;

const GWH_PER_TWH: f64 = 1000.0;

impl Shoreline for Terrain {
    fn is_land(&self, place: LonLat) -> bool {
        self.sea.is_sea(place.lon, place.lat) == Some(false)
    }

    fn distance_km(&self, place: LonLat) -> Option<f64> {
        self.sea.distance_km(place.lon, place.lat)
    }
}

/// Lowers a wave farm's totals to what the waves allow, and returns the power that they bring. Any
/// other plant's totals stay as they are.
pub(super) fn limit_totals(
    plant: &ConfiguredPlant,
    terrain: &Terrain,
    tally: &mut PlantTally,
) -> Option<IncomingPower> {
    if plant.traits.incoming_waves.is_none() || plant.is_illustrative {
        return None;
    }

    let allotment = tally.patches.allot(terrain);
    let incoming = IncomingPower {
        incoming_gw: allotment.incoming_twh_per_year * GWH_PER_TWH / HOURS_PER_YEAR,
        incoming_twh_per_year: allotment.incoming_twh_per_year,
        limited_by_incoming_power: allotment.binds,
        unlimited_twh_per_year: tally.total.energy_twh_per_year,
        has_directions: allotment.has_directions,
    };
    if allotment.binds {
        tally.total = Potential {
            area_km2: tally.total.area_km2,
            ..allotment.total()
        };
        tally.curve = tally.curve.scaled_to(&allotment.by_class);
        tally.zones = allotment.by_zone;
    }
    Some(incoming)
}
