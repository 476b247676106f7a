//! Resampling the reductions at one cell after another, each only when a model asks for it.

use std::cell::{Cell, OnceCell, RefCell};

use super::context::Detail;
use super::fields::Fields;
use super::nearshore::CellWaves;
use crate::cell::{CycloneHazard, Samples, Slot};
use crate::grid::{CornerCache, LonLat, NodeIndex, Origin, Stencil};
use crate::plan::Plan;
use crate::reduce::Reduced;
use crate::resource::cyclone::{Basin, HazardField};
use crate::sea::Waters;

/// Gives the models the reductions' results at the current cell. It allocates nothing for a cell.
pub(crate) struct Sampler<'a> {
    pub(crate) waters: &'a Waters<'a>,
    /// The bathymetry's node under the current cell, if that is sea.
    pub(crate) sea_node: Option<NodeIndex>,
    place: LonLat,
    /// There is one for each of the plan's reductions, in the order of their slots.
    reductions: Vec<ReductionAtCell<'a>>,
    /// There is one for each of the plan's time series.
    inputs: Vec<InputAtCell>,
    has_filled: Cell<bool>,
    pub(super) nearshore: CellWaves,
    hazard_field: Option<&'a HazardField>,
    /// It is set once the hazard of cyclones has been asked for.
    hazard: OnceCell<Option<CycloneHazard>>,
}

/// One reduction, and its results at the current cell.
struct ReductionAtCell<'a> {
    reduced: &'a Reduced,
    /// Its input's index among the plan's time series.
    input: usize,
    corners: RefCell<CornerCache<'a>>,
    /// It is set once a model has asked for it.
    sample: OnceCell<Sample>,
    /// The sample's memory, which waits here until the next cell asks for it.
    spare: Cell<Box<[f64]>>,
}

struct Sample {
    values: Box<[f64]>,
    /// Whether the input had anything. If not, the values are left over from another cell.
    is_valid: bool,
}

/// What has been asked of one input at the current cell.
#[derive(Default)]
pub(super) struct InputAtCell {
    /// The input's reductions share one stencil, which is `None` outside its extent.
    stencil: OnceCell<Option<Stencil>>,
    is_wanted: Cell<bool>,
    is_lacking: Cell<bool>,
}

impl InputAtCell {
    /// Whether any of its reductions was asked for.
    pub(super) fn is_wanted(&self) -> bool {
        self.is_wanted.get()
    }

    /// Whether any that was asked for had no results.
    pub(super) fn is_lacking(&self) -> bool {
        self.is_lacking.get()
    }
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(
        plan: &Plan,
        fields: &'a Fields,
        waters: &'a Waters<'a>,
        detail: Detail,
    ) -> Self {
        let mut reductions = Vec::new();
        for (reduction, reduced) in plan.reductions.iter().zip(&fields.reduced) {
            let shape = reduction.shape();
            let input = plan
                .inputs
                .index_of(shape.source)
                .expect("a reduction is registered only for an input that is given");

            // A reduction's last results serve only to explain a cell, so a map leaves them out.
            let value_count = match detail {
                Detail::Map => shape.results - shape.details,
                Detail::Full => shape.results,
            };
            reductions.push(ReductionAtCell {
                reduced,
                input,
                corners: RefCell::default(),
                sample: OnceCell::new(),
                spare: Cell::new(vec![0.0; value_count].into()),
            });
        }

        let mut inputs = Vec::new();
        inputs.resize_with(plan.inputs.time_series.len(), InputAtCell::default);

        Self {
            waters,
            sea_node: None,
            place: LonLat { lon: 0.0, lat: 0.0 },
            reductions,
            inputs,
            has_filled: Cell::new(false),
            nearshore: CellWaves::new(plan),
            hazard_field: fields.cyclones.as_ref(),
            hazard: OnceCell::new(),
        }
    }

    /// Forgets the last cell, and moves to the next. `sea_node` is the bathymetry's, if it is sea.
    pub(crate) fn move_to(&mut self, place: LonLat, sea_node: Option<NodeIndex>) {
        for reduction in &mut self.reductions {
            if let Some(sample) = reduction.sample.take() {
                *reduction.spare.get_mut() = sample.values;
            }
        }
        self.inputs.fill_with(InputAtCell::default);
        self.has_filled.set(false);
        self.hazard.take();

        self.place = place;
        self.sea_node = sea_node;
    }

    /// Leaves the gridded time series with the index `input` without values at this cell.
    pub(super) fn withhold(&mut self, input: usize) {
        self.inputs[input].stencil = OnceCell::from(None);
    }

    /// The least of a reduction's results at this cell. Asking is not counted as a need for them.
    pub(super) fn least(&self, Slot(slot): Slot) -> Option<f64> {
        let least_of = |values: &[f64]| values.iter().copied().reduce(f64::min);
        let reduction = &self.reductions[slot];
        if let Some(sample) = reduction.sample.get() {
            return least_of(&sample.values).filter(|_| sample.is_valid);
        }

        let mut values = reduction.spare.take();
        let origin = self.resample(reduction, &mut values);
        let least = origin.and_then(|_| least_of(&values));
        reduction.spare.set(values);
        least
    }

    /// Whether anything that was asked for at this cell came from a nearby node.
    pub(crate) fn has_filled(&self) -> bool {
        self.has_filled.get()
    }

    /// The basin for want of whose tracks this cell has no hazard of cyclones, if it has none.
    #[inline]
    pub(super) fn missing_basin(&self) -> Option<Basin> {
        let field = self.hazard_field.filter(|_| self.cyclones().is_none())?;
        field.missing_basin(self.place)
    }

    /// What has been asked of each of the plan's time series at this cell.
    pub(super) fn inputs(&self) -> &[InputAtCell] {
        &self.inputs
    }

    /// Samples a reduction, and records what came of it.
    fn take_sample(&self, reduction: &ReductionAtCell<'a>) -> Sample {
        let mut values = reduction.spare.take();
        let origin = self.resample(reduction, &mut values);

        let input = &self.inputs[reduction.input];
        input.is_wanted.set(true);
        match origin {
            None => input.is_lacking.set(true),
            Some(Origin::Filled) => self.has_filled.set(true),
            Some(Origin::Interpolated) => {}
        }

        Sample {
            values,
            is_valid: origin.is_some(),
        }
    }

    /// Writes a reduction's results at this cell to `values`. It is `None` if there are none.
    #[inline(always)]
    fn resample(&self, reduction: &ReductionAtCell<'a>, values: &mut [f64]) -> Option<Origin> {
        match reduction.reduced {
            Reduced::Field(field) => {
                let barrier = self.waters.around(self.sea_node);
                let stencil = self.inputs[reduction.input]
                    .stencil
                    .get_or_init(|| field.stencil(self.place.lon, self.place.lat, &barrier))
                    .as_ref()?;
                let mut corners = reduction.corners.borrow_mut();
                field.sample(stencil, &mut corners, &barrier, values)
            }
            Reduced::Everywhere(results) => {
                for (value, &result) in values.iter_mut().zip(results.as_ref()?) {
                    *value = result;
                }
                Some(Origin::Interpolated)
            }
        }
    }
}

impl Samples for Sampler<'_> {
    fn get(&self, Slot(slot): Slot) -> Option<&[f64]> {
        let reduction = &self.reductions[slot];
        let sample = reduction.sample.get_or_init(|| self.take_sample(reduction));
        sample.is_valid.then_some(&sample.values)
    }

    fn nearshore(&self, slot: Slot) -> Option<&[f64]> {
        self.nearshore.get(slot)
    }

    fn cyclones(&self) -> Option<&CycloneHazard> {
        let field = self.hazard_field?;
        self.hazard.get_or_init(|| field.at(self.place)).as_ref()
    }
}
