//! Running reductions over the inputs: reading each series once, and caching the results.
//!
//! What a reduction computes is physics, and stands under `resource` or with its plant.

mod cache;
mod outages;
mod station;
mod stream;

use std::path::Path;

use cache::CacheEntry;
pub(crate) use cache::{cache_path, fingerprint};
pub(crate) use outages::Outage;
use outages::OutageSearch;
pub(crate) use station::reduce_station;
use stream::Stream;
pub(crate) use stream::max_bytes;

use crate::error::Result;
use crate::grid::{Barrier, Bounds, NodeField, Window};
use crate::input::{Bathymetry, Series, SeriesData, TimeSeriesInput};
use crate::progress::Progress;
use crate::record::Source;
use crate::resource::{Node, Reduction};
use crate::sea::node_depths;

/// The results of one reduction over the map.
pub(crate) enum Reduced {
    Field(NodeField),
    /// The results of one place's series, which stand in for every cell.
    Everywhere(Option<Vec<f64>>),
}

impl Reduced {
    /// All the results at one place.
    pub(crate) fn at(&self, lon: f64, lat: f64, barrier: &dyn Barrier) -> Option<Vec<f64>> {
        match self {
            Self::Field(field) => field.at(lon, lat, barrier).map(|(values, _)| values),
            Self::Everywhere(results) => results.clone(),
        }
    }
}

/// The nodes of `series` that the cells in `bounds` may draw on.
pub(crate) fn window(series: &Series, bounds: Bounds) -> Window {
    series.source_grid.window(bounds, NodeField::MARGIN_NODES)
}

/// Runs reductions for the cells in some bounds.
pub(crate) struct Reducer<'a> {
    /// It gives the water depth at each node to the reductions that need it.
    pub(crate) bathymetry: &'a Bathymetry,
    pub(crate) bounds: Bounds,
    pub(crate) cache_folder: Option<&'a Path>,
    pub(crate) progress: &'a dyn Progress,
    /// It is fed in the same pass as the reductions, but keeps its own results.
    pub(crate) listener: Option<&'a dyn Reduction>,
}

impl Reducer<'_> {
    /// Runs `reductions` of one input. It is read once, and not at all if the cache has them all.
    pub(crate) fn reduce(
        &self,
        input: &TimeSeriesInput,
        reductions: &[&dyn Reduction],
    ) -> Result<Vec<Reduced>> {
        if reductions.is_empty() {
            return Ok(Vec::new());
        }
        match &input.data {
            SeriesData::Grid(series) => {
                let fields = self.reduce_grid(input.source(), series, reductions)?;
                Ok(fields.into_iter().map(Reduced::Field).collect())
            }
            SeriesData::Station(station) => {
                let [lon, lat] = station.place.unwrap_or([0.0, 0.0]);
                let node = Node {
                    lon,
                    lat,
                    depth_m: None,
                };
                let mut reduced = Vec::new();
                for reduction in reductions {
                    let results = reduce_station(station, *reduction, node)?;
                    reduced.push(Reduced::Everywhere(results));
                }
                if let Some(listener) = self.listener {
                    reduce_station(station, listener, node)?;
                }
                Ok(reduced)
            }
        }
    }

    /// Does as [`reduce`](Self::reduce) does, and finds a grid's longest outage on the way.
    pub(crate) fn reduce_and_find_outage(
        &self,
        input: &TimeSeriesInput,
        reductions: &[&dyn Reduction],
    ) -> Result<(Vec<Reduced>, Option<Outage>)> {
        let Some(series) = input.grid() else {
            return Ok((self.reduce(input, reductions)?, None));
        };
        let searches = OutageSearch::beside(reductions, &series.record);
        let mut all = reductions.to_vec();
        all.extend(searches.iter().map(|search| search as &dyn Reduction));
        let mut reduced = self.reduce(input, &all)?;

        let mut outages = Vec::new();
        for (search, found) in searches.iter().zip(reduced.split_off(reductions.len())) {
            if let Reduced::Field(field) = found {
                outages.extend(search.longest_in(&field));
            }
        }
        Ok((reduced, outages.into_iter().reduce(Outage::longer)))
    }

    fn reduce_grid(
        &self,
        source: Source,
        series: &Series,
        reductions: &[&dyn Reduction],
    ) -> Result<Vec<NodeField>> {
        let window = window(series, self.bounds);
        let mut entries = Vec::new();
        for reduction in reductions {
            entries.push(CacheEntry::new(self, series, *reduction, &window)?);
        }
        let mut fields: Vec<Option<NodeField>> = entries.iter().map(CacheEntry::load).collect();

        let name = source.key().replace('_', " ");
        let missing: Vec<usize> = (0..fields.len())
            .filter(|&index| fields[index].is_none())
            .collect();
        let mut wanted = Vec::from_iter(missing.iter().map(|&index| reductions[index]));
        wanted.extend(self.listener);
        if !wanted.is_empty() {
            let computed = self.read(&name, series, &window, &wanted)?;
            for (index, field) in missing.into_iter().zip(computed) {
                entries[index].store(&field)?;
                fields[index] = Some(field);
            }
        } else if window.len() > 0 {
            self.progress
                .begin(&format!("Taking {name} from the cache"), 0);
        }
        Ok(fields.into_iter().flatten().collect())
    }

    /// Reads the series once for all of `reductions`.
    fn read(
        &self,
        name: &str,
        series: &Series,
        window: &Window,
        reductions: &[&dyn Reduction],
    ) -> Result<Vec<NodeField>> {
        let needs_depth = reductions
            .iter()
            .any(|reduction| reduction.shape().needs_depth);
        let depths_m = if needs_depth {
            node_depths(self.bathymetry, &series.source_grid, window)?
        } else {
            Vec::new()
        };

        let stream = Stream::new(series, window, &depths_m, reductions)?;
        self.progress
            .begin(&format!("Reading {name}"), stream.work());
        stream.run(&|steps| self.progress.advance(steps))
    }
}
