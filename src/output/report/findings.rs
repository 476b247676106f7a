//! The report's opening: what was found, in sentences, and the plants side by side.

use maud::{Markup, html};

use super::plant::cost_range;
use super::supply::NumberedPlant;
use super::table::{ReportColumn, typeset_or_blank};
use super::{BASIS, Report};
use crate::output::{PlantSummary, Site, TOP_FOLDER};
use crate::plant::Product;
use crate::resource::DISTANCE_TO_PORT;
use crate::text::figures::typeset;
use crate::text::{Text, TextBuf, text};

/// The report lists this many zones for each plant, and `totals.csv` has the rest.
const MAX_ZONES: usize = 60;

const NO_PLANT: Text = Text::new(
    "This run maps the resource only: it has no plant.",
    "Esta corrida solo cartografía el recurso: no incluye plantas.",
);
const ONLY_A_SCREENING: Text = Text::new(
    "This is a screening, not a bankable assessment. Totals are technical limits, with plants \
     filling every feasible cell, and those of different plants overlap.",
    "Esto es una preselección, no una evaluación financiable. Los totales son límites técnicos, \
     con plantas en todas las celdas factibles, y los de distintas plantas se traslapan.",
);
const READ_THE_WARNINGS: Text = Text::new("Read the warnings", "Lea los avisos");
const HEAT: Text = Text::new("Heat", "Calor");
const BY_ZONE: Text = Text::new("By zone", "Por zona");
const EVERY_ZONE: Text = Text::new(
    "totals.csv has every zone.",
    "totals.csv contiene todas las zonas.",
);

const FEASIBLE_AREA: ReportColumn =
    ReportColumn::of_figures(Text::new("Feasible", "Factible"), "km²");
const CAPACITY: ReportColumn = ReportColumn::of_figures(Text::new("Capacity", "Capacidad"), "GW");
const ENERGY: ReportColumn = ReportColumn::of_figures(Text::new("Energy", "Energía"), "TWh/year");

const PLANT_COLUMNS: [ReportColumn; 8] = [
    ReportColumn::PLANT,
    ReportColumn::of_text(Text::new("Model", "Modelo")),
    FEASIBLE_AREA,
    CAPACITY,
    ENERGY,
    ReportColumn::of_figures(Text::new("Best cost", "Menor costo"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("Median cost", "Costo mediano"), "USD/MWh"),
    ReportColumn::of_figures(
        Text::new("Best site, P10–P90", "Mejor sitio, P10–P90"),
        "USD/MWh",
    ),
];

const ZONE_COLUMNS: [ReportColumn; 5] = [
    ReportColumn::PLANT,
    ReportColumn::of_text(Text::new("Zone", "Zona")),
    FEASIBLE_AREA,
    CAPACITY,
    ENERGY,
];

impl Report<'_> {
    pub(super) fn findings(&self) -> Markup {
        html! {
            @if self.summary.plants.is_empty() {
                p { (NO_PLANT.get(self.language)) }
            }
            ul {
                @for plant in self.plants_with_findings() {
                    li { strong { (plant.name) } " " (self.finding(plant).get(self.language)) }
                }
            }
            (self.plants_side_by_side())
            (self.caution())
            (self.competition())
            (self.zones())
        }
    }

    /// The record of an illustrative plant is too short to support a finding.
    fn plants_with_findings(&self) -> impl Iterator<Item = &PlantSummary> {
        let plants = self.summary.plants.iter();
        plants.filter(|plant| !plant.illustrative)
    }

    /// The sentences that follow a plant's name.
    fn finding(&self, plant: &PlantSummary) -> TextBuf {
        if plant.feasible_km2 == 0.0 {
            return feasible_nowhere(plant);
        }

        let mut sentences = vec![potential(plant)];
        sentences.extend(costs(plant));
        if let Some(best) = plant.sites.first() {
            sentences.push(self.best_site(best));
        }
        TextBuf::join(&sentences, " ")
    }

    fn best_site(&self, site: &Site) -> TextBuf {
        let position = self.position(site);
        if let Some(port) = site.record.nearest_port()
            && let Some(km) = site.record.figure(&DISTANCE_TO_PORT)
        {
            return text!(
                "The best site is at {position}, {km} km by sea from {port}.",
                "El mejor sitio está en {position}, a {km} km por mar de {port}.",
                position,
                km = typeset(km),
                port,
            );
        }
        text!(
            "The best site is at {position}.",
            "El mejor sitio está en {position}.",
            position,
        )
    }

    /// Heat is never set against electricity, so it has a table of its own.
    fn plants_side_by_side(&self) -> Markup {
        let mut electricity_rows = Vec::new();
        let mut heat_rows = Vec::new();
        for plant in self.plants_with_findings() {
            match plant.product {
                Product::Electricity => electricity_rows.push(plant_row(plant)),
                Product::Heat => heat_rows.push(plant_row(plant)),
            }
        }

        html! {
            (self.table(&PLANT_COLUMNS, &electricity_rows))
            @if !heat_rows.is_empty() {
                h3 { (HEAT.get(self.language)) }
                (self.table(&PLANT_COLUMNS, &heat_rows))
            }
        }
    }

    /// The limits of the findings, with a link to the warnings.
    fn caution(&self) -> Markup {
        let mut illustrative = Vec::new();
        for plant in &self.summary.plants {
            if plant.illustrative {
                illustrative.push(plant.name.as_str());
            }
        }
        let left_out = text!(
            "Illustrative only, from a record of under 28 days, and left out of these findings: \
             {names}.",
            "Solo ilustrativo, por un registro de menos de 28 días, y fuera de estos resultados: \
             {names}.",
            names = illustrative.join(", "),
        );
        let warnings = self.summary.notices.all.len();

        html! {
            p.caution {
                (ONLY_A_SCREENING.get(self.language))
                @if !illustrative.is_empty() {
                    " " (left_out.get(self.language))
                }
                @if warnings > 0 {
                    " "
                    a href={ "#" (BASIS.id) } {
                        (READ_THE_WARNINGS.get(self.language)) " (" (warnings) ")"
                    }
                    "."
                }
            }
        }
    }

    /// The map of the cheapest plant and the supply curves together, if several plants compete.
    fn competition(&self) -> Markup {
        let mut competitors = Vec::new();
        for (index, plant) in self.summary.plants.iter().enumerate() {
            // An illustrative plant has no supply curve.
            if plant.product == Product::Electricity && !plant.supply_curve.is_empty() {
                competitors.push(NumberedPlant { index, plant });
            }
        }

        html! {
            @if competitors.len() > 1 {
                (self.maps(TOP_FOLDER, |_| true))
                div.pair { (self.supply_chart(&competitors)) }
            }
        }
    }

    /// Each plant's zones in which it is feasible, with the most energy first.
    fn zones(&self) -> Markup {
        let mut rows = Vec::new();
        for plant in self.plants_with_findings() {
            let mut zones: Vec<_> = plant.zones.iter().collect();
            zones.retain(|zone| zone.feasible_km2 > 0.0);
            zones.sort_by(|a, b| b.energy_twh_per_year.total_cmp(&a.energy_twh_per_year));

            for zone in zones.into_iter().take(MAX_ZONES) {
                rows.push([
                    plant.name.clone(),
                    zone.name.clone(),
                    typeset(zone.feasible_km2),
                    typeset(zone.capacity_gw),
                    typeset(zone.energy_twh_per_year),
                ]);
            }
        }

        html! {
            @if !rows.is_empty() {
                h3 { (BY_ZONE.get(self.language)) }
                (self.table(&ZONE_COLUMNS, &rows))
                p.soft { (EVERY_ZONE.get(self.language)) }
            }
        }
    }
}

fn feasible_nowhere(plant: &PlantSummary) -> TextBuf {
    let rule = match plant.rules_by_area().first() {
        Some(rule) => rule.class.name.clone(),
        None => TextBuf::verbatim(""),
    };
    text!(
        "is feasible nowhere in the region. The commonest reason: {rule}.",
        "no es factible en ningún lugar de la región. La razón más común: {rule}.",
        rule,
    )
}

fn potential(plant: &PlantSummary) -> TextBuf {
    let of_heat = match plant.product {
        Product::Electricity => Text::EMPTY,
        Product::Heat => Text::new(" of heat", " de calor"),
    };
    text!(
        "is feasible in {km2} km², which could hold {gw} GW and yield {twh} TWh{of_heat} a year.",
        "es factible en {km2} km², que podrían albergar {gw} GW y producir {twh} TWh{of_heat} al \
         año.",
        km2 = typeset(plant.feasible_km2),
        gw = typeset_or_blank(plant.capacity_gw),
        twh = typeset_or_blank(plant.energy_twh_per_year),
        of_heat,
    )
}

/// Returns `None` for a plant whose costs are not known.
fn costs(plant: &PlantSummary) -> Option<TextBuf> {
    Some(text!(
        "It costs {best} USD/MWh at best, and half of the area costs under {median}.",
        "Su menor costo es de {best} USD/MWh, y la mitad del área cuesta menos de {median}.",
        best = typeset(plant.best_usd_per_mwh?),
        median = typeset(plant.median_usd_per_mwh?),
    ))
}

fn plant_row(plant: &PlantSummary) -> [String; 8] {
    let range_at_best_site = match plant.sites.first() {
        Some(site) => cost_range(plant, site),
        None => String::new(),
    };
    [
        plant.name.clone(),
        plant.model.to_owned(),
        typeset(plant.feasible_km2),
        typeset_or_blank(plant.capacity_gw),
        typeset_or_blank(plant.energy_twh_per_year),
        typeset_or_blank(plant.best_usd_per_mwh),
        typeset_or_blank(plant.median_usd_per_mwh),
        range_at_best_site,
    ]
}
