//! Roots, interpolation, sampling, statistics, and arithmetic that vectorises.

mod brent;
mod interpolation;
mod octave_table;
mod sampling;
pub(crate) mod simd;
mod statistics;
mod vector;

pub(crate) use brent::root;
pub(crate) use interpolation::{bracket, lerp, polynomial};
pub(crate) use octave_table::OctaveTable;
pub(crate) use sampling::{scattered_index, scattered_indices, scattered_pairs};
pub(crate) use statistics::{mean_and_deviation, median, min_max, weighted_mean};
pub(crate) use vector::{TWO_TO_52, exp, floor, ln, nearest_whole, prefetch, vectorised};
