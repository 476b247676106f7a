//! Running a reduction over the series of one place.
//!
//! This is all that the stream does for each node of a grid, but with the whole series in memory.

use crate::error::{Error, Result};
use crate::input::Station;
use crate::resource::{Node, Reduction, SeriesChunk};

/// The results of `reduction` for the series of `station`, or `None` if it has too little data.
pub(crate) fn reduce_station(
    station: &Station,
    reduction: &dyn Reduction,
    node: Node,
) -> Result<Option<Vec<f64>>> {
    let shape = reduction.shape();
    let mut series = Vec::new();
    for &quantity in &shape.quantities {
        let Some(values) = station.values(quantity) else {
            return Err(Error::system(format!(
                "{quantity:?} was asked of a series that lacks it"
            )));
        };
        series.push(values);
    }

    let mut sums = vec![0.0; shape.sums];
    for pass in 0..shape.passes {
        let chunk = SeriesChunk {
            node,
            pass,
            steps: &station.record.timeline.steps,
            series: &series,
        };
        reduction.add(chunk, &mut sums);
    }

    let mut results = vec![f64::NAN; shape.results];
    reduction.finish(node, &sums, &mut results);
    if results[0].is_nan() {
        return Ok(None);
    }
    Ok(Some(results))
}
