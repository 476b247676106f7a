//! Areas and totals.
//!
//! Each tile keeps its own, and they are added in the tiles' order, so that the number of threads
//! or of shards does not change a digit.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use super::fields::Outages;
use crate::cell::Destination;
use crate::rank::{Patches, Potential, SupplyCurve};
use crate::resource::cyclone::Basin;

/// The kinds of cell whose area is counted, besides those of each plant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Counted {
    /// Every cell of the region.
    Region,
    Sea,
    Lake,
    /// The bathymetry has no value.
    NoElevation,
    /// The cell lies below sea level, but is cut off from the sea.
    Basin,
    /// Some of the cell's values came from a nearby node.
    Filled,
    /// A nearer shore may lie off the data.
    UnsureShore,
    /// Land off the bathymetry may shelter the cell from waves.
    UnknownShelter,
    /// A node of the cell's waves has too few directions.
    NoWaveDirection,
    NoRouteToPort,
    NoRouteToGrid,
    /// An input was asked for. `input` is its index among the plan's time series.
    Wanted {
        input: usize,
        at_sea: bool,
    },
    /// An input was asked for, and had nothing.
    Lacking {
        input: usize,
        at_sea: bool,
    },
    /// The raster of the exclusion with this index masks the cell.
    Masked(usize),
    /// The cell lies past the edge of the raster of the exclusion with this index.
    Uncovered(usize),
    /// The plant with this index is feasible, in water that freezes.
    InIce(usize),
    /// The floor passes the greatest depth of the plant with this index, on the way to a neighbour.
    BandEdge(usize),
    /// It does so, and falls by more than that plant's whole band of depth.
    SteepBandEdge(usize),
    /// The plant with this index is the cheapest.
    Cheapest(usize),
    /// The user's tracks of cyclones lack this basin.
    NoCycloneTracks(Basin),
}

/// The areas and totals of one plant.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct PlantTally {
    /// The area with each code of `feasibility`, among them that of the feasible cells.
    pub(crate) codes_km2: BTreeMap<u8, f64>,
    /// The area that is too far, by what it is too far from.
    pub(crate) too_far_km2: BTreeMap<Destination, f64>,
    /// The total of the feasible cells.
    pub(crate) total: Potential,
    /// The supply curve.
    pub(crate) curve: SupplyCurve,
    /// The total of the feasible cells in each zone, by the zone's index.
    pub(crate) zones: BTreeMap<usize, Potential>,
    /// The feasible area with each code of `cyclone_class`, if the plant has that layer.
    pub(crate) cyclone_class_km2: [f64; 6],
    /// Where the feasible cells lie, if waves limit the totals. Those above are before that limit.
    pub(crate) patches: Patches,
}

/// The areas and totals of a tile, or of many.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) km2: BTreeMap<Counted, f64>,
    pub(crate) plants: Vec<PlantTally>,
    /// Those of the inputs that its cells drew on. They reach a merge of shards this way.
    pub(crate) outages: Outages,
}

impl Tally {
    pub(crate) fn new(plant_count: usize) -> Self {
        Self {
            km2: BTreeMap::new(),
            plants: vec![PlantTally::default(); plant_count],
            outages: Outages::default(),
        }
    }

    /// Adds to the area of one kind of cell.
    pub(crate) fn count(&mut self, kind: Counted, km2: f64) {
        if km2 > 0.0 {
            *self.km2.entry(kind).or_default() += km2;
        }
    }

    pub(crate) fn area_km2(&self, kind: Counted) -> f64 {
        self.km2.get(&kind).copied().unwrap_or(0.0)
    }

    /// Of the area where an input was needed, the share in which it had no data.
    ///
    /// It is `None` if the input was needed nowhere on that surface.
    pub(crate) fn gap(&self, input: usize, at_sea: bool) -> Option<f64> {
        let wanted_km2 = self.area_km2(Counted::Wanted { input, at_sea });
        let lacking_km2 = self.area_km2(Counted::Lacking { input, at_sea });
        if wanted_km2 > 0.0 {
            Some(lacking_km2 / wanted_km2)
        } else {
            None
        }
    }

    /// Adds another tile's tally to this one.
    pub(crate) fn add(&mut self, other: &Self) {
        add_by_key(&mut self.km2, &other.km2);
        self.outages.merge(&other.outages);
        for (plant, other) in self.plants.iter_mut().zip(&other.plants) {
            add_by_key(&mut plant.codes_km2, &other.codes_km2);
            add_by_key(&mut plant.too_far_km2, &other.too_far_km2);
            add_by_key(&mut plant.zones, &other.zones);
            for (km2, more) in plant
                .cyclone_class_km2
                .iter_mut()
                .zip(other.cyclone_class_km2)
            {
                *km2 += more;
            }
            plant.total += other.total;
            plant.curve.merge(&other.curve);
            plant.patches.merge(&other.patches);
        }
    }
}

fn add_by_key<K, V>(sums: &mut BTreeMap<K, V>, terms: &BTreeMap<K, V>)
where
    K: Ord + Copy,
    V: Default + Copy + AddAssign,
{
    for (&key, &term) in terms {
        *sums.entry(key).or_default() += term;
    }
}
