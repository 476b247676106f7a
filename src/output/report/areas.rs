//! The table of a plant's candidate areas.

use maud::{Markup, html};

use super::Report;
use super::table::{ReportColumn, typeset_or_blank};
use crate::output::{PlantSummary, Spread};
use crate::resource::DISTANCE_TO_SHORE;
use crate::text::figures::typeset;
use crate::text::{Approximate, Text, TextBuf, text};

/// The report lists this many areas for each plant, and `areas.csv` has the rest.
pub(super) const MAX_AREAS: usize = 10;

const TITLE: Text = Text::new("Candidate areas", "Áreas candidatas");
const EXPLANATION: Text = Text::new(
    "Each is the best stretch of its part of the region, and has room for at least one plant. A \
     name gives the way from a port to the area, where ports are known. areas.gpkg has their \
     outlines.",
    "Cada una es el mejor tramo de su parte de la región, y tiene espacio para al menos una \
     planta. El nombre indica cómo llegar al área desde un puerto, si se conocen los puertos. \
     areas.gpkg contiene sus contornos.",
);

const COLUMNS: [ReportColumn; 10] = [
    ReportColumn::of_text(Text::new("Area", "Área")),
    ReportColumn::of_text(Text::new("Name", "Nombre")),
    ReportColumn::of_figures(Text::new("Size", "Superficie"), "km²"),
    ReportColumn::of_figures(Text::new("Capacity", "Capacidad"), "GW"),
    ReportColumn::of_figures(Text::new("Energy", "Energía"), "TWh/year"),
    ReportColumn::of_figures(Text::new("Median cost", "Costo mediano"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("Costs", "Costos"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("Depth", "Profundidad"), "m"),
    ReportColumn::of_figures(Text::new("To shore", "A la costa"), "km"),
    ReportColumn::of_figures(Text::new("Cyclone wind", "Viento ciclónico"), "m/s"),
];

impl Report<'_> {
    /// It is empty for a plant without areas.
    pub(super) fn areas(&self, plant: &PlantSummary) -> Markup {
        let mut rows = Vec::new();
        for area in plant.areas.iter().take(MAX_AREAS) {
            rows.push([
                area.label(),
                area.name.get(self.language).to_owned(),
                typeset(area.area_km2),
                typeset_or_blank(area.capacity_gw),
                typeset_or_blank(area.energy_twh_per_year),
                typeset_or_blank(area.cost_usd_per_mwh.map(|cost| cost.median)),
                area.cost_usd_per_mwh.map(range).unwrap_or_default(),
                area.depth_m.map(range).unwrap_or_default(),
                typeset_or_blank(area.middle.figure(&DISTANCE_TO_SHORE)),
                typeset_or_blank(area.hazard.wind_m_s),
            ]);
        }

        html! {
            @if !rows.is_empty() {
                h3 { (TITLE.get(self.language)) }
                p.soft { (EXPLANATION.get(self.language)) }
                (self.table(&COLUMNS, &rows))
            }
        }
    }
}

/// The sentence of the findings on a plant's best area, if it has one.
pub(super) fn best_area(plant: &PlantSummary) -> Option<TextBuf> {
    let area = plant.areas.first()?;
    let amount = plant.amount(area.energy_twh_per_year?, area.capacity_gw?, area.area_km2);
    let at_cost = match area.cost_usd_per_mwh {
        Some(cost) => text!(
            " at a median of {cost} USD/MWh",
            " a un costo mediano de {cost} USD/MWh",
            cost = Approximate(cost.median),
        ),
        None => TextBuf::verbatim(""),
    };
    Some(text!(
        "The best candidate area, {name}, could yield {amount}{at_cost}.",
        "La mejor área candidata, {name}, podría producir {amount}{at_cost}.",
        name = &area.name,
        amount,
        at_cost,
    ))
}

/// Its two ends, or one figure if they read alike.
fn range(spread: Spread) -> String {
    let low = typeset(spread.min);
    let high = typeset(spread.max);
    if low == high {
        low
    } else {
        format!("{low}–{high}")
    }
}
