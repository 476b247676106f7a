//! One pass over a raster's tiles that makes its overviews and its exact statistics.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::codec::{self, CELLS, SIDE};
use super::layout::Level;
use super::store::{Piece, Spool, Tiles};
use crate::cell::Ramp;
use crate::error::Result;
use crate::output::Raster;

/// The robust range is read from about this many values.
const SAMPLED: u64 = 50_000;
/// It leaves out this share of them at each end.
const TAIL: f64 = 0.02;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Statistics {
    /// How many cells have a value, and their share of all.
    pub(crate) count: u64,
    pub(crate) valid_share: f64,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
    pub(crate) robust: [f64; 2],
    pub(crate) quartiles: [f64; 2],
    /// The classes that occur.
    pub(crate) codes: BTreeSet<u8>,
}

/// Of some tiles. Sums are taken from the raster's least value, which keeps their precision.
#[derive(Default)]
struct Sums {
    sum: f64,
    squares: f64,
    sample: Vec<f32>,
    codes: BTreeSet<u8>,
}

struct Pyramid<'a> {
    tiles: &'a Tiles<'a>,
    spool: &'a Spool,
    /// From the full raster to the smallest overview.
    sizes: Vec<[usize; 2]>,
    pieces: Vec<Mutex<Vec<Piece>>>,
    /// Codes and directions have no mean.
    takes_nearest: bool,
    least: f64,
    stride: usize,
}

/// The overviews, largest first, with their tiles in `spool`.
pub(super) fn build(
    raster: &Raster,
    size: [usize; 2],
    tiles: &Tiles,
    spool: &Spool,
) -> Result<(Vec<Level>, Statistics)> {
    let mut sizes = vec![size];
    while sizes[sizes.len() - 1]
        .iter()
        .any(|&side| side > if sizes.len() == 1 { 1 } else { SIDE })
    {
        sizes.push(sizes[sizes.len() - 1].map(|side| side.div_ceil(2)));
    }
    let count: u64 = tiles.stored.iter().map(|tile| u64::from(tile.count)).sum();
    let (least, greatest) = if count > 0 {
        tiles.min_max()
    } else {
        (0.0, 0.0)
    };
    let pyramid = Pyramid {
        pieces: sizes
            .iter()
            .map(|[width, height]| {
                Mutex::new(vec![
                    Piece::default();
                    width.div_ceil(SIDE) * height.div_ceil(SIDE)
                ])
            })
            .collect(),
        takes_nearest: matches!(raster.ramp, Ramp::Classes(_) | Ramp::Compass),
        // Odd, so that it does not keep to a few columns.
        stride: (count / SAMPLED) as usize | 1,
        tiles,
        spool,
        sizes,
        least,
    };
    let Sums {
        sum,
        squares,
        mut sample,
        codes,
    } = pyramid.tile(pyramid.sizes.len() - 1, 0, 0)?.1;
    let mut quantile = |share: f64| {
        let rank = (share * sample.len() as f64) as usize;
        if sample.is_empty() {
            0.0
        } else {
            f64::from(*sample.select_nth_unstable_by(rank, f32::total_cmp).1)
        }
    };
    let above = sum / count.max(1) as f64;
    let statistics = Statistics {
        count,
        valid_share: count as f64 / (size[0] as f64 * size[1] as f64),
        least,
        greatest,
        mean: least + above,
        deviation: (squares / count.max(1) as f64 - above * above)
            .max(0.0)
            .sqrt(),
        robust: [quantile(TAIL), quantile(1.0 - TAIL)],
        quartiles: [quantile(0.25), quantile(0.75)],
        codes,
    };
    let level = |(size, pieces): ([usize; 2], Mutex<Vec<Piece>>)| Level {
        size,
        pieces: pieces.into_inner().unwrap_or_else(PoisonError::into_inner),
    };
    Ok((
        pyramid
            .sizes
            .into_iter()
            .zip(pyramid.pieces)
            .skip(1)
            .map(level)
            .collect(),
        statistics,
    ))
}

impl Pyramid<'_> {
    /// Makes a tile from the four under it. Returns it at half its size, if it has values.
    fn tile(&self, level: usize, column: usize, row: usize) -> Result<(Option<Vec<f32>>, Sums)> {
        let [across, down] = self.sizes[level].map(|side| side.div_ceil(SIDE));
        if column >= across || row >= down {
            return Ok((None, Sums::default()));
        }
        if level == 0 {
            let values = self.tiles.values(row * across + column)?;
            return Ok(values.map_or((None, Sums::default()), |values| {
                (Some(self.halved(&values)), self.sums(&values))
            }));
        }
        let quarters = (0..4)
            .into_par_iter()
            .map(|at| self.tile(level - 1, 2 * column + at % 2, 2 * row + at / 2));
        let (mut values, mut sums) = (None, Sums::default());
        for (at, (quarter, more)) in quarters
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .enumerate()
        {
            let Some(quarter) = quarter else { continue };
            let values: &mut Vec<f32> = values.get_or_insert_with(|| vec![f32::NAN; CELLS]);
            for (line, from) in values
                .chunks_mut(SIDE)
                .skip(at / 2 * SIDE / 2)
                .zip(quarter.chunks(SIDE / 2))
            {
                line[at % 2 * SIDE / 2..][..SIDE / 2].copy_from_slice(from);
            }
            (sums.sum, sums.squares) = (sums.sum + more.sum, sums.squares + more.squares);
            sums.sample.extend(more.sample);
            sums.codes.extend(more.codes);
        }
        let Some(values) = values else {
            return Ok((None, sums));
        };
        let piece = self
            .spool
            .add(&codec::encode(&values, self.tiles.as_classes))?;
        self.pieces[level]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)[row * across + column] = piece;
        Ok((Some(self.halved(&values)), sums))
    }

    /// The mean, or the first, of the values in each square of four.
    fn halved(&self, values: &[f32]) -> Vec<f32> {
        let mut half = vec![0.0; CELLS / 4];
        for (line, rows) in half
            .as_chunks_mut::<{ SIDE / 2 }>()
            .0
            .iter_mut()
            .zip(values.as_chunks::<{ 2 * SIDE }>().0)
        {
            let square = |at: usize| {
                [
                    rows[2 * at],
                    rows[2 * at + 1],
                    rows[SIDE + 2 * at],
                    rows[SIDE + 2 * at + 1],
                ]
            };
            if self.takes_nearest {
                *line = std::array::from_fn(|at| {
                    square(at).into_iter().fold(f32::NAN, |first, value| {
                        if first.is_nan() { value } else { first }
                    })
                });
            } else {
                let add = |(sum, count): (f32, f32), value: f32| {
                    if value.is_nan() {
                        (sum, count)
                    } else {
                        (sum + 0.25 * value, count + 0.25)
                    }
                };
                *line = std::array::from_fn(|at| {
                    let (sum, count) = square(at).into_iter().fold((0.0, 0.0), add);
                    sum / count
                });
            }
        }
        half
    }

    fn sums(&self, values: &[f32]) -> Sums {
        let (mut sums, mut squares) = ([0.0; 8], [0.0; 8]);
        for lanes in values.as_chunks::<8>().0 {
            for (lane, &value) in lanes.iter().enumerate() {
                let above = if value.is_nan() {
                    0.0
                } else {
                    f64::from(value) - self.least
                };
                sums[lane] += above;
                squares[lane] += above * above;
            }
        }
        let mut occurs = [false; 256];
        if self.tiles.as_classes {
            values
                .iter()
                .filter(|code| !code.is_nan())
                .for_each(|&code| occurs[usize::from(code as u8)] = true);
        }
        Sums {
            sum: sums.iter().sum(),
            squares: squares.iter().sum(),
            sample: values
                .iter()
                .copied()
                .step_by(self.stride)
                .filter(|value| !value.is_nan())
                .collect(),
            codes: (0..=u8::MAX)
                .filter(|&code| occurs[usize::from(code)])
                .collect(),
        }
    }
}
