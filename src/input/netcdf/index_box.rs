//! Rectangular parts of an array with any number of dimensions.

use std::ops::Range;

use ndarray::IxDyn;

/// A box of a variable's indices, in the file's order of dimensions.
///
/// The values of a box are laid out in row-major order, so the last dimension varies fastest.
#[derive(Debug, Clone)]
pub(super) struct IndexBox {
    pub(super) start: Vec<usize>,
    pub(super) shape: Vec<usize>,
}

impl FromIterator<Range<usize>> for IndexBox {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(ranges: I) -> Self {
        let mut start = Vec::new();
        let mut shape = Vec::new();
        for range in ranges {
            start.push(range.start);
            shape.push(range.len());
        }
        Self { start, shape }
    }
}

impl IndexBox {
    /// The number of dimensions.
    pub(super) fn rank(&self) -> usize {
        self.shape.len()
    }

    /// The number of values.
    pub(super) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// The number of values at each index of the first dimension.
    pub(super) fn slice_len(&self) -> usize {
        self.shape[1..].iter().product()
    }

    /// The first index past the box along `dimension`.
    pub(super) fn end(&self, dimension: usize) -> usize {
        self.start[dimension] + self.shape[dimension]
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        (0..self.rank())
            .map(|dimension| self.shared_range(other, dimension))
            .collect()
    }

    fn shared_range(&self, other: &Self, dimension: usize) -> Range<usize> {
        let start = self.start[dimension].max(other.start[dimension]);
        let end = self.end(dimension).min(other.end(dimension));
        start..end
    }

    /// The numbers of the chunks that the box touches along `dimension`.
    pub(super) fn chunk_numbers(&self, dimension: usize, chunk_shape: &[usize]) -> Range<usize> {
        let length = chunk_shape[dimension];
        self.start[dimension] / length..self.end(dimension).div_ceil(length)
    }

    /// The chunks that the box touches. A chunk at the variable's edge has the full shape too.
    pub(super) fn chunks(&self, chunk_shape: &[usize]) -> Vec<Self> {
        let numbers: Self = (0..self.rank())
            .map(|dimension| self.chunk_numbers(dimension, chunk_shape))
            .collect();

        let mut chunks = Vec::with_capacity(numbers.len());
        for offset in ndarray::indices(IxDyn(&numbers.shape)) {
            let mut start = Vec::with_capacity(self.rank());
            for (dimension, length) in chunk_shape.iter().enumerate() {
                start.push((numbers.start[dimension] + offset[dimension]) * length);
            }
            chunks.push(Self {
                start,
                shape: chunk_shape.to_vec(),
            });
        }
        chunks
    }

    /// Where each line of this box begins among the values of the box `within`, which contains it.
    ///
    /// A line runs along `line_dimension` and all the dimensions after it.
    pub(super) fn line_starts(&self, line_dimension: usize, within: &Self) -> Vec<usize> {
        let mut starts = vec![0];
        for dimension in 0..self.rank() {
            let first = self.start[dimension] - within.start[dimension];
            let lines = if dimension < line_dimension {
                self.shape[dimension]
            } else {
                1
            };

            let mut finer = Vec::with_capacity(starts.len() * lines);
            for start in starts {
                let first_line = start * within.shape[dimension] + first;
                finer.extend(first_line..first_line + lines);
            }
            starts = finer;
        }
        starts
    }
}
