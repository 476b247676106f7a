//! The report's opening: what was found, in sentences, and the plants side by side.

use maud::{Markup, html};

use super::areas::best_area;
use super::plant::cost_range;
use super::supply::NumberedPlant;
use super::table::ReportColumn;
use super::{BASIS, Report};
use crate::output::legend::THOUSANDS_GAP;
use crate::output::{PlantSummary, Site, TOP_FOLDER};
use crate::plant::Product;
use crate::resource::DISTANCE_TO_PORT;
use crate::text::figures::{exact, rounded, to_three_digits, typeset};
use crate::text::{Language, Text, TextBuf, text};

/// The report lists this many zones for each plant, and `totals.csv` has the rest.
const MAX_ZONES: usize = 60;
/// A reference price is written with up to this many digits.
const PRICE_DIGITS: i32 = 4;

const NO_PLANT: Text = Text::new(
    "This run maps the resource only: it has no plant.",
    "Esta corrida solo cartografía el recurso: no incluye plantas.",
);
const ONLY_A_SCREENING: Text = Text::new(
    "This is a screening, not a bankable assessment. Totals are what the stated rules and \
     costs allow, not a forecast: they take no account of demand, permits or the grid's capacity. \
     Plants may overlap, so their totals do not add up.",
    "Esto es una preselección, no una evaluación financiable. Los totales son lo que permiten \
     las reglas y los costos declarados, no un pronóstico: no consideran la demanda, los permisos \
     ni la capacidad de la red. Las plantas pueden traslaparse, así que sus totales no se suman.",
);
const READ_THE_WARNINGS: Text = Text::new("Read the warnings", "Lea los avisos");
const UNDER_A_COST: Text = Text::new("Potential under a cost", "Potencial bajo un costo");
const WHOLE_AREA: Text = Text::new("The whole feasible area", "Toda el área factible");
const REFERENCE: Text = Text::new("reference,", "referencia,");
const HEAT: Text = Text::new("heat", "calor");
const BY_ZONE: Text = Text::new(
    "By zone, whatever the cost",
    "Por zona, sin importar el costo",
);
const EVERY_ZONE: Text = Text::new(
    "totals.csv has every zone.",
    "totals.csv contiene todas las zonas.",
);

const FEASIBLE_AREA: ReportColumn =
    ReportColumn::of_figures(Text::new("Feasible", "Factible"), "km²");
const CAPACITY: ReportColumn = ReportColumn::of_figures(Text::new("Capacity", "Capacidad"), "GW");
const ENERGY: ReportColumn = ReportColumn::of_figures(Text::new("Energy", "Energía"), "TWh/year");

const POTENTIAL_COLUMNS: [ReportColumn; 6] = [
    ReportColumn::PLANT,
    ReportColumn::of_figures(Text::new("At or under", "Costo de hasta"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("Price year", "Año de los precios"), ""),
    ReportColumn::of_figures(Text::new("Area", "Área"), "km²"),
    CAPACITY,
    ENERGY,
];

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
        let caveats = &self.summary.data_caveats;
        html! {
            @if !caveats.is_empty() {
                p.caution { (TextBuf::join(caveats, " ").get(self.language)) }
            }
            @if self.summary.plants.is_empty() {
                p { (NO_PLANT.get(self.language)) }
            }
            ul {
                @for plant in self.plants_with_findings() {
                    li {
                        strong { (plant.name) } " " (self.finding(plant).get(self.language))
                        @if plant.feasible_km2 > 0.0 {
                            " " span.soft { (plant.assumes().get(self.language)) }
                        }
                    }
                }
            }
            (self.by_product(UNDER_A_COST, &POTENTIAL_COLUMNS, |plant| {
                potential_rows(plant, self.language)
            }))
            (self.by_product(WHOLE_AREA, &PLANT_COLUMNS, |plant| vec![plant_row(plant)]))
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

        let mut sentences = Vec::from_iter(plant.under_ceilings());
        if let Some(price) = self.summary.reference_price_usd_per_mwh {
            sentences.extend(plant.at_reference(price, self.summary.price_year));
        }
        sentences.extend(plant.whole_area());
        sentences.extend(plant.incoming_waves());
        sentences.extend(best_area(plant));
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
    fn by_product<const N: usize>(
        &self,
        title: Text,
        columns: &[ReportColumn; N],
        rows_of: impl Fn(&PlantSummary) -> Vec<[String; N]>,
    ) -> Markup {
        let mut electricity_rows = Vec::new();
        let mut heat_rows = Vec::new();
        for plant in self.plants_with_findings() {
            match plant.product {
                Product::Electricity => electricity_rows.extend(rows_of(plant)),
                Product::Heat => heat_rows.extend(rows_of(plant)),
            }
        }

        html! {
            @if !electricity_rows.is_empty() {
                h3 { (title.get(self.language)) }
                (self.table(columns, &electricity_rows))
            }
            @if !heat_rows.is_empty() {
                h3 { (title.get(self.language)) " (" (HEAT.get(self.language)) ")" }
                (self.table(columns, &heat_rows))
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
                    estimate(zone.feasible_km2),
                    estimate(zone.capacity_gw),
                    estimate(zone.energy_twh_per_year),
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
    let rule = match plant.emptying_rule() {
        Some(rule) => rule.class.name,
        None => TextBuf::verbatim(""),
    };
    text!(
        "is feasible nowhere in the region. The rule that removed the last cells: {rule}.",
        "no es factible en ningún lugar de la región. La regla que descartó las últimas \
         celdas: {rule}.",
        rule,
    )
}

/// A total for a table. Digits past the third would claim what no screening knows.
fn estimate(value: f64) -> String {
    typeset(to_three_digits(value))
}

fn estimate_or_blank(value: Option<f64>) -> String {
    value.map(estimate).unwrap_or_default()
}

/// A plant's rows in the table of potential, from the lowest cost up.
fn potential_rows(plant: &PlantSummary, language: Language) -> Vec<[String; 6]> {
    if plant.feasible_km2 == 0.0 {
        return Vec::new();
    }

    // Of the ceilings with nothing under them, the highest says it all.
    let last_empty = plant.potential.iter().rposition(|row| row.km2 == 0.0);
    let mut ceilings = Vec::new();
    for row in &plant.potential[last_empty.unwrap_or(0)..] {
        ceilings.push((exact(row.max_lcoe_usd_per_mwh, THOUSANDS_GAP), row));
    }
    if let Some(row) = &plant.at_reference_price {
        let price = rounded(row.max_lcoe_usd_per_mwh, PRICE_DIGITS, THOUSANDS_GAP);
        ceilings.push((format!("{} {price}", REFERENCE.get(language)), row));
    }
    ceilings.sort_by(|(_, a), (_, b)| a.max_lcoe_usd_per_mwh.total_cmp(&b.max_lcoe_usd_per_mwh));

    let mut rows = Vec::new();
    for (label, row) in ceilings {
        rows.push([
            plant.name.clone(),
            label,
            plant.price_year.to_string(),
            estimate(row.km2),
            estimate(row.capacity_gw),
            estimate(row.energy_twh_per_year),
        ]);
    }
    rows
}

fn plant_row(plant: &PlantSummary) -> [String; 8] {
    let range_at_best_site = match plant.sites.first() {
        Some(site) => cost_range(plant, site),
        None => String::new(),
    };
    [
        plant.name.clone(),
        plant.model.to_owned(),
        estimate(plant.feasible_km2),
        estimate_or_blank(plant.capacity_gw),
        estimate_or_blank(plant.energy_twh_per_year),
        estimate_or_blank(plant.best_usd_per_mwh),
        estimate_or_blank(plant.median_usd_per_mwh),
        range_at_best_site,
    ]
}
