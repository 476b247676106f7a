//! Resampling the reductions at one cell after another, each only when a model asks for it.

use std::cell::{Cell, OnceCell, RefCell};

use super::context::Detail;
use super::fields::Fields;
use crate::cell::{Samples, Slot};
use crate::grid::{Origin, Square, Stencil};
use crate::plan::Plan;
use crate::reduce::Reduced;
use crate::sea::Waters;

/// One reduction.
struct Reading<'a> {
    reduced: &'a Reduced,
    /// Its input's place among the plan's time series.
    input: usize,
    square: RefCell<Square<'a>>,
    /// At this cell, once it has been asked for, and whether it is valid.
    values: OnceCell<(Box<[f64]>, bool)>,
    /// The same memory between two cells.
    spare: Cell<Box<[f64]>>,
}

/// What has been asked of one input at the current cell.
#[derive(Default)]
struct InputAtCell {
    stencil: OnceCell<Option<Stencil>>,
    is_asked: Cell<bool>,
    is_lacking: Cell<bool>,
}

pub(crate) struct Sampler<'a> {
    pub(crate) waters: &'a Waters<'a>,
    readings: Vec<Reading<'a>>,
    place: (f64, f64),
    pub(crate) sea_node: Option<(i64, i64)>,
    inputs: Vec<InputAtCell>,
    has_filled: Cell<bool>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(
        plan: &Plan,
        fields: &'a Fields,
        waters: &'a Waters<'a>,
        detail: Detail,
    ) -> Self {
        let shapes = plan.reductions.iter().map(|reduction| reduction.shape());
        let readings = shapes.zip(&fields.0).map(|(shape, reduced)| Reading {
            reduced,
            input: plan
                .inputs
                .index_of(shape.source)
                .expect("a reduction is registered only for an input that is given"),
            square: RefCell::default(),
            values: OnceCell::new(),
            spare: Cell::new(
                vec![
                    0.0;
                    shape.results
                        - if detail == Detail::Map {
                            shape.details
                        } else {
                            0
                        }
                ]
                .into(),
            ),
        });
        Self {
            waters,
            readings: readings.collect(),
            place: (0.0, 0.0),
            sea_node: None,
            inputs: plan
                .inputs
                .time_series
                .iter()
                .map(|_| InputAtCell::default())
                .collect(),
            has_filled: Cell::default(),
        }
    }

    /// `sea_node` is the bathymetry's, if the cell is sea.
    pub(crate) fn move_to(&mut self, lon: f64, lat: f64, sea_node: Option<(i64, i64)>) {
        for reading in &mut self.readings {
            if let Some((values, _)) = reading.values.take() {
                *reading.spare.get_mut() = values;
            }
        }
        self.inputs.fill_with(InputAtCell::default);
        self.place = (lon, lat);
        self.sea_node = sea_node;
        self.has_filled.set(false);
    }

    /// Whether anything that was asked for came from a neighbouring node.
    pub(crate) fn has_filled(&self) -> bool {
        self.has_filled.get()
    }

    /// The inputs that were asked for, by their place among the plan's time series, and whether
    /// each lacked something.
    pub(crate) fn asked(&self) -> impl Iterator<Item = (usize, bool)> {
        let inputs = self.inputs.iter().enumerate();
        inputs
            .filter(|(_, input)| input.is_asked.get())
            .map(|(index, input)| (index, input.is_lacking.get()))
    }

    fn read(&self, reading: &Reading<'a>) -> (Box<[f64]>, bool) {
        let (mut values, barrier) = (reading.spare.take(), self.waters.around(self.sea_node));
        let input = &self.inputs[reading.input];
        let origin = match reading.reduced {
            Reduced::Field(field) => {
                let stencil = input
                    .stencil
                    .get_or_init(|| field.stencil(self.place.0, self.place.1, &barrier));
                stencil.as_ref().and_then(|stencil| {
                    field.sample(
                        stencil,
                        &mut reading.square.borrow_mut(),
                        &barrier,
                        &mut values,
                    )
                })
            }
            Reduced::Everywhere(results) => results.as_ref().map(|results| {
                values
                    .iter_mut()
                    .zip(results)
                    .for_each(|(value, result)| *value = *result);
                Origin::Interpolated
            }),
        };
        input.is_asked.set(true);
        if origin.is_none() {
            input.is_lacking.set(true);
        }
        self.has_filled
            .set(self.has_filled.get() || origin == Some(Origin::Filled));
        (values, origin.is_some())
    }
}

impl Samples for Sampler<'_> {
    fn get(&self, Slot(slot): Slot) -> Option<&[f64]> {
        let reading = &self.readings[slot];
        let (values, is_valid) = reading.values.get_or_init(|| self.read(reading));
        is_valid.then_some(values)
    }
}
