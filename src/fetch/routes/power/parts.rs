//! Keeping the wanted values of each chunk on disk, so that a kill loses only those under way.
//!
//! A part holds floats of this machine, in the order of time, latitude and longitude.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use super::axes::{Hours, Nodes, overlap};
use super::products::Variable;
use crate::error::{Error, Result};
use crate::fetch::job::Job;
use crate::fetch::zarr::{Chunk, Store};

/// The hours and the nodes of an order.
pub(super) struct Selection {
    pub(super) hours: Hours,
    pub(super) steps: Range<usize>,
    pub(super) lat: Nodes,
    pub(super) lon: Nodes,
}

/// What one chunk holds of a selection.
pub(super) struct Part<'a> {
    pub(super) variable: &'a Variable,
    selection: &'a Selection,
    pub(super) steps: Range<usize>,
    /// These count the selection's nodes, and not the store's.
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

impl Selection {
    /// The parts of a variable. Those of the south-western nodes come first, in order of time.
    pub(super) fn parts<'a>(&'a self, variable: &'a Variable) -> Vec<Part<'a>> {
        let Variable { array, axes, .. } = variable;
        let chunk_hours = array.chunk_shape[axes.time];
        let numbers = self.steps.start / chunk_hours..self.steps.end.div_ceil(chunk_hours);

        let mut parts = Vec::new();
        for rows in self.lat.by_chunk(array.chunk_shape[axes.lat]) {
            for columns in self.lon.by_chunk(array.chunk_shape[axes.lon]) {
                parts.extend(numbers.clone().map(|number| Part {
                    variable,
                    selection: self,
                    steps: overlap(&array.indices_in(axes.time, number), &self.steps),
                    rows: rows.clone(),
                    columns: columns.clone(),
                }));
            }
        }
        parts
    }

    /// How many parts [`Self::parts`] would give, or one more for each place.
    pub(super) fn part_count(&self, variable: &Variable) -> usize {
        let Variable { array, axes, .. } = variable;
        let rows = self.lat.by_chunk(array.chunk_shape[axes.lat]).len();
        let columns = self.lon.by_chunk(array.chunk_shape[axes.lon]).len();
        rows * columns * (self.steps.len().div_ceil(array.chunk_shape[axes.time]) + 1)
    }

    pub(super) fn node_count(&self) -> usize {
        self.lat.len() * self.lon.len()
    }
}

impl Part<'_> {
    pub(super) fn is_of(&self, variable: &Variable) -> bool {
        self.variable.array.name == variable.array.name
    }

    pub(super) fn node_count(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    /// It says all that the part holds, so none is taken over if the store's chunks change.
    fn name(&self) -> String {
        let Selection {
            hours, lat, lon, ..
        } = self.selection;
        format!(
            "{}_{}_{}h_{:.3}_{:.3}_{}x{}.f32",
            self.variable.array.name,
            hours.start_s(self.steps.start),
            self.steps.len(),
            lat.degrees[self.rows.start],
            lon.degrees[self.columns.start],
            self.rows.len(),
            self.columns.len()
        )
    }

    fn path(&self, job: &Job) -> PathBuf {
        job.working_folder().join(self.name())
    }

    /// Gets it from the store, unless an earlier run has.
    pub(super) fn download(&self, job: &Job, store: &Store) -> Result<()> {
        let array = &self.variable.array;
        job.part(&self.name(), |path| {
            let numbers = self.chunk_numbers();
            let values = self.cut_from(&store.chunk(array, &numbers)?);
            let bytes: &[u8] = bytemuck::cast_slice(&values);
            fs::write(path, bytes).map_err(|error| Error::writing(path, error))?;
            Ok(format!("{}/{}", store.address(), array.chunk_key(&numbers)))
        })?;
        Ok(())
    }

    /// Removes it, so that the next run asks the store again.
    pub(super) fn discard(&self, job: &Job) {
        // If it stays, the next run only meets the same fault and reports it.
        let _ = fs::remove_file(self.path(job));
    }

    fn chunk_numbers(&self) -> [usize; 3] {
        let Variable { array, axes, .. } = self.variable;
        let mut numbers = [0; 3];
        for (axis, index) in [
            (axes.time, self.steps.start),
            (axes.lat, self.selection.lat.indices[self.rows.start]),
            (axes.lon, self.selection.lon.indices[self.columns.start]),
        ] {
            numbers[axis] = index / array.chunk_shape[axis];
        }
        numbers
    }

    fn cut_from(&self, chunk: &Chunk) -> Vec<f32> {
        let Variable { array, axes, .. } = self.variable;
        let mut node_offsets = Vec::new();
        for &row in &self.selection.lat.indices[self.rows.clone()] {
            for &column in &self.selection.lon.indices[self.columns.clone()] {
                node_offsets.push(array.offset(axes.lat, row) + array.offset(axes.lon, column));
            }
        }

        let mut values = Vec::with_capacity(self.steps.len() * node_offsets.len());
        for step in self.steps.clone() {
            let step_offset = array.offset(axes.time, step);
            for node_offset in &node_offsets {
                values.push(self.variable.kept(chunk.value(step_offset + node_offset)));
            }
        }
        values
    }

    /// The values at some of its `steps`, once it has been downloaded.
    pub(super) fn read(&self, job: &Job, steps: &Range<usize>) -> Result<Vec<f32>> {
        let path = self.path(job);
        let skipped_values = (steps.start - self.steps.start) * self.node_count();
        let mut values = vec![0.0_f32; steps.len() * self.node_count()];

        let outcome = File::open(&path).and_then(|mut file| {
            file.seek(SeekFrom::Start((skipped_values * size_of::<f32>()) as u64))?;
            file.read_exact(bytemuck::cast_slice_mut(&mut values))
        });
        outcome.map_err(|error| {
            let path = path.display();
            Error::system(format!(
                "cannot read {path}: {error}. Run the command again"
            ))
        })?;
        Ok(values)
    }

    /// Copies what it has of `steps` to its place among the selection's `maps` of those steps.
    pub(super) fn paste(&self, job: &Job, steps: &Range<usize>, maps: &mut [f32]) -> Result<()> {
        let shared = overlap(&self.steps, steps);
        if shared.is_empty() {
            return Ok(());
        }
        let values = self.read(job, &shared)?;

        let maps = maps.chunks_mut(self.selection.node_count());
        let own_maps = values.chunks(self.node_count());
        for (map, own_map) in maps.skip(shared.start - steps.start).zip(own_maps) {
            let rows = map
                .chunks_mut(self.selection.lon.len())
                .skip(self.rows.start);
            for (row, own_row) in rows.zip(own_map.chunks(self.columns.len())) {
                row[self.columns.clone()].copy_from_slice(own_row);
            }
        }
        Ok(())
    }
}
