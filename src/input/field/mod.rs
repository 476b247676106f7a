//! One quantity across all the files that hold it, whether they divide its time, its area or its
//! depth.

mod fragment;
mod limits;
mod range;
mod read;
mod steps;

use std::sync::Arc;

use fragment::Fragment;
use read::OpenReaders;
use steps::{StepSources, StoredStep};

use super::catalog::{Catalog, FileVariable};
use super::cf_time::Interval;
use super::dataset::{FileIdentity, GridLayout};
use super::measure::Measure;
use super::reader::Decoding;
use super::units::Affine;
use crate::calendar::Calendar;
use crate::error::{Error, Result};
use crate::grid::SourceGrid;
use crate::record::Timestamp;

/// A quantity on one grid and one list of steps, put together from the variables of its files.
pub(super) struct Field {
    measure: Measure,
    /// There is one for each file, and at least one.
    fragments: Vec<Fragment>,
    /// The nodes of all the fragments together.
    pub(super) source_grid: SourceGrid,
    pub(super) calendar: Calendar,
    /// The stamp of each step. They rise, and none is repeated.
    pub(super) stamps: Vec<Timestamp>,
    /// Where each step is stored.
    sources: Vec<StepSources>,
    readers: OpenReaders,
}

impl Field {
    /// The input's main quantity, for which the input's `units` overrides those of its files.
    pub(super) fn main(
        catalog: &Catalog,
        members: Vec<FileVariable>,
        measure: Measure,
    ) -> Result<Arc<Self>> {
        Self::converted(catalog, members, measure, |member| {
            measure.main_conversion(catalog, member)
        })
    }

    /// Any other quantity of an input, in the units that its files give.
    pub(super) fn secondary(
        catalog: &Catalog,
        members: Vec<FileVariable>,
        measure: Measure,
    ) -> Result<Arc<Self>> {
        Self::converted(catalog, members, measure, |member| {
            measure.conversion(catalog, member, None)
        })
    }

    /// A field whose values are brought to the unit of `measure` by each member's `conversion`.
    pub(super) fn converted(
        catalog: &Catalog,
        members: Vec<FileVariable>,
        measure: Measure,
        conversion: impl Fn(&FileVariable) -> Result<Affine>,
    ) -> Result<Arc<Self>> {
        let mut fragments = Vec::with_capacity(members.len());
        for member in members {
            let layout = member.variable().layout.clone();
            let layout = layout.map_err(|why| member.error(why))?;
            let decoding = Decoding {
                unit: conversion(&member)?,
                missing_value: catalog.spec.missing_value,
                applies_valid_range: true,
            };
            let fragment = Fragment {
                member,
                layout,
                decoding,
            };
            fragment.note_assumptions(catalog);
            fragments.push(fragment);
        }

        limits::weigh(catalog, &measure, &mut fragments);
        let source_grid = joint_grid(&fragments)?;
        let by_stamp = steps::merge(catalog, &mut fragments, &source_grid)?;
        let (stamps, sources) = by_stamp.into_iter().unzip();
        Ok(Arc::new(Self {
            measure,
            calendar: fragments[0].layout.calendar,
            fragments,
            source_grid,
            stamps,
            sources,
            readers: OpenReaders::default(),
        }))
    }

    /// The variable of the first file, which stands for the field in messages.
    pub(super) fn first(&self) -> &FileVariable {
        &self.fragments[0].member
    }

    pub(super) fn identities(&self) -> impl Iterator<Item = &FileIdentity> {
        let fragments = self.fragments.iter();
        fragments.map(|fragment| &fragment.member.dataset.identity)
    }

    /// A text that holds all that its values depend on.
    pub(super) fn fingerprint(&self) -> String {
        self.fragments.iter().map(Fragment::fingerprint).collect()
    }

    /// The index of the first file that stores a step, and that of the step's chunk in the file.
    pub(super) fn chunk_of_step(&self, step: usize) -> (usize, usize) {
        let StoredStep { fragment, index } = self.sources[step][0];
        (
            fragment,
            index / self.fragments[fragment].layout.chunk.steps,
        )
    }

    /// The layout of the file that stores the first step.
    pub(super) fn first_layout(&self) -> &GridLayout {
        &self.fragments[self.sources[0][0].fragment].layout
    }

    /// The interval that a step covers, where its file gives one.
    pub(super) fn interval(&self, step: usize) -> Option<Interval> {
        let StoredStep { fragment, index } = self.sources[step][0];
        self.fragments[fragment].layout.bounds.interval(index)
    }

    /// The variable of the first file that stores a step.
    pub(super) fn member_of_step(&self, step: usize) -> &FileVariable {
        &self.fragments[self.sources[step][0].fragment].member
    }

    /// The hours from a step to the nearest other one in the same file.
    pub(super) fn spacing_in_file_hours(&self, step: usize) -> Option<f64> {
        let StoredStep { fragment, index } = self.sources[step][0];
        let stamps = &self.fragments[fragment].layout.stamps;
        let around = index.saturating_sub(1)..stamps.len().min(index + 2);
        steps::intervals_hours(&stamps[around]).reduce(f64::min)
    }

    /// Fails unless every step has the levels around `depth_m` in some file.
    ///
    /// Without a depth, it fails unless every file has one level at most.
    pub(super) fn check_depth(&self, depth_m: Option<f64>) -> Result<()> {
        let faults: Vec<Option<Error>> = self
            .fragments
            .iter()
            .map(|fragment| fragment.levels(depth_m).err())
            .collect();

        for sources in &self.sources {
            for source in sources {
                let Some(fault) = &faults[source.fragment] else {
                    continue;
                };
                // Files may divide the levels between them.
                let is_in_another_file = sources
                    .iter()
                    .any(|other| faults[other.fragment].is_none() && self.same_grid(other, source));
                if depth_m.is_none() || !is_in_another_file {
                    return Err(fault.clone());
                }
            }
        }
        Ok(())
    }

    fn same_grid(&self, first: &StoredStep, second: &StoredStep) -> bool {
        let first_grid = &self.fragments[first.fragment].layout.source_grid;
        first_grid.matches(&self.fragments[second.fragment].layout.source_grid)
    }
}

/// The smallest grid that holds the nodes of all the fragments.
fn joint_grid(fragments: &[Fragment]) -> Result<SourceGrid> {
    let first = &fragments[0];
    let mut joint = first.layout.source_grid.clone();
    for fragment in &fragments[1..] {
        let grid = &fragment.layout.source_grid;
        joint = match (joint.x.union(&grid.x), joint.y.union(&grid.y)) {
            (Some(x), Some(y)) => SourceGrid { x, y },
            _ => return Err(mismatch(&fragment.member, grid, &first.member, &joint)),
        };
    }
    Ok(joint)
}

/// The error for two variables that must share a grid and do not.
pub(super) fn mismatch(
    member: &FileVariable,
    source_grid: &SourceGrid,
    other: &FileVariable,
    other_grid: &SourceGrid,
) -> Error {
    member.error(format!(
        "its grid ({source_grid}) does not line up with that of `{}` in {} ({other_grid}). Name \
         the files of one product, downloaded with the same area and resolution",
        other.variable().name,
        other.dataset.path.display()
    ))
}
