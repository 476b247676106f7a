//! The chart of supply curves: levelised cost against the energy that is to be had at that cost.

use maud::Markup;

use super::Report;
use super::chart::{self, HorizontalScale, Line};
use crate::numerics::min_max;
use crate::output::raster::Rgb;
use crate::output::{Class, PlantSummary};
use crate::text::{Figure, Text, text};

/// Totals that differ by more than this factor are legible only on a logarithmic axis.
const MAX_LINEAR_RATIO: f64 = 10.0;
/// A logarithmic axis starts no lower than this share of the largest total, or about six decades.
const MIN_SHARE_OF_LARGEST: f64 = 1e-6;
/// The most expensive twentieth of a curve would flatten the rest, so the cost axis is scaled to
/// this share of each plant's energy.
const SHOWN_SHARE_OF_ENERGY: f64 = 0.95;
/// The cost axis reaches this far above the highest cost that must be shown.
const HEADROOM: f64 = 1.1;

/// No plant has this grey.
const REFERENCE_COLOUR: Rgb = [110, 110, 110];

const TITLE: Text = Text::new("Supply curve", "Curva de oferta");
const ENERGY_AXIS: Text = Text::new("Cumulative energy, TWh/year", "Energía acumulada, TWh/año");

/// A plant and its place in the pipeline, which gives it the same colour in every chart and map.
pub(super) struct NumberedPlant<'a> {
    pub(super) index: usize,
    pub(super) plant: &'a PlantSummary,
}

#[derive(Clone, Copy)]
enum EnergyScale {
    Linear,
    /// The axis starts at ten to this power, in TWh a year.
    Logarithmic {
        first_decade: f64,
    },
}

impl EnergyScale {
    fn fitting(plants: &[NumberedPlant]) -> Self {
        let totals = plants
            .iter()
            .filter_map(|numbered| numbered.plant.energy_twh_per_year);
        let (smallest, largest) = min_max(totals);

        if largest > MAX_LINEAR_RATIO * smallest {
            // The smallest curve gets at least one decade of the axis.
            let start_twh = (smallest / 10.0).max(largest * MIN_SHARE_OF_LARGEST);
            Self::Logarithmic {
                first_decade: start_twh.log10().floor(),
            }
        } else {
            Self::Linear
        }
    }

    /// Where an energy lies along the axis.
    fn position(self, twh_per_year: f64) -> f64 {
        match self {
            Self::Linear => twh_per_year,
            Self::Logarithmic { first_decade } => (twh_per_year.log10() - first_decade).max(0.0),
        }
    }
}

impl Report<'_> {
    pub(super) fn supply_chart(&self, plants: &[NumberedPlant]) -> Markup {
        let scale = EnergyScale::fitting(plants);
        let axis_title = ENERGY_AXIS.get(self.language);
        let across = match scale {
            EnergyScale::Linear => HorizontalScale::Quantity(axis_title),
            EnergyScale::Logarithmic { first_decade } => {
                HorizontalScale::Decades(axis_title, first_decade as i32)
            }
        };

        // Curves that share a chart must share their dollars too.
        let price_year = match plants {
            [only] => only.plant.price_year,
            _ => self.summary.price_year,
        };
        let price_factor = |plant: &PlantSummary| match plants {
            [_] => 1.0,
            _ => plant.to_run_prices,
        };

        let mut lines = Vec::new();
        let mut highest_cost: f64 = 0.0;
        for numbered in plants {
            let factor = price_factor(numbered.plant);
            lines.push(supply_line(numbered, scale, factor));
            if let Some(cost) = highest_shown_cost(numbered.plant) {
                highest_cost = highest_cost.max(factor * cost);
            }
        }
        if let Some(NumberedPlant { plant, .. }) = plants.first()
            && let Some(row) = &plant.at_reference_price
        {
            let price = price_factor(plant) * row.max_lcoe_usd_per_mwh;
            lines.push(self.reference_line(price, &lines));
            highest_cost = highest_cost.max(price);
        }

        let title = TITLE.get(self.language);
        let cost_axis = format!("USD/MWh ({price_year})");
        chart::lines(title, &across, &cost_axis, &lines, HEADROOM * highest_cost)
    }

    /// A level line that is as long as the longest of `curves`.
    fn reference_line(&self, price: f64, curves: &[Line]) -> Line {
        let points = curves.iter().flat_map(|curve| &curve.points);
        let (_, end) = min_max(points.map(|&(position, _)| position));
        let name = text!(
            "Reference price, {price} USD/MWh",
            "Precio de referencia, {price} USD/MWh",
            price = Figure(price),
        );
        Line {
            name: name.get(self.language).to_owned(),
            colour: REFERENCE_COLOUR,
            points: vec![(0.0, price), (end, price)],
        }
    }
}

/// The line starts on the cost axis, at the cost of the plant's cheapest cell.
fn supply_line(
    &NumberedPlant { index, plant }: &NumberedPlant,
    scale: EnergyScale,
    price_factor: f64,
) -> Line {
    let mut points = Vec::new();
    if let Some(best) = plant.best_usd_per_mwh {
        points.push((0.0, price_factor * best));
    }
    for step in &plant.supply_curve {
        let position = scale.position(step.cumulative.energy_twh_per_year);
        points.push((position, price_factor * step.cost_usd_per_mwh));
    }

    Line {
        name: plant.name.clone(),
        colour: Class::colour_of(index),
        points,
    }
}

/// The cost at which the curve reaches [`SHOWN_SHARE_OF_ENERGY`].
fn highest_shown_cost(plant: &PlantSummary) -> Option<f64> {
    let shown_twh = SHOWN_SHARE_OF_ENERGY * plant.energy_twh_per_year?;
    let mut steps = plant.supply_curve.iter();
    let step = steps.find(|step| step.cumulative.energy_twh_per_year >= shown_twh)?;
    Some(step.cost_usd_per_mwh)
}
