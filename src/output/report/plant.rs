//! One plant's section of the report: its maps, its best sites, and what each rule removed.

use maud::{Markup, html};

use super::cyclones::marked_rank;
use super::supply::NumberedPlant;
use super::table::{ReportColumn, typeset_or_blank};
use super::{Report, plant_anchor};
use crate::cell::{FEASIBLE_COLOUR, Reason};
use crate::output::legend::hex;
use crate::output::{FEASIBILITY_RASTER, PlantSummary, RemovedArea, Site};
use crate::plant::{Product, results};
use crate::resource::{DEPTH, DISTANCE_TO_SHORE};
use crate::text::figures::typeset;
use crate::text::{Text, text};

/// The report lists this many sites for each plant, and `sites.csv` has the rest.
const MAX_SITES: usize = 20;
/// The total area is taken to be at least this, so that no share is 0 over 0.
const MIN_TOTAL_KM2: f64 = 1e-12;

const GWH_PER_MWH: f64 = 1e-3;
pub(super) const MILLIONS_PER_UNIT: f64 = 1e-6;
pub(super) const PERCENT_PER_UNIT: f64 = 100.0;

const SHORT_RECORD: Text = Text::new(
    "Its record is under 28 days long. These maps show the method, and say nothing of the climate.",
    "Su registro dura menos de 28 días. Estos mapas muestran el método y no dicen nada del clima.",
);
const BEST_SITES: Text = Text::new("Best sites", "Mejores sitios");
const RULES: Text = Text::new("What each rule removed", "Lo que descartó cada regla");
const FIRST_FAILED_RULE: Text = Text::new("First rule that failed", "Primera regla incumplida");
const FEASIBLE: Text = Text::new("feasible", "factible");

const SITE_COLUMNS: [ReportColumn; 10] = [
    ReportColumn::of_figures(Text::new("Rank", "Lugar"), ""),
    ReportColumn::of_figures(Text::new("Position", "Posición"), ""),
    ReportColumn::of_figures(Text::new("Cost", "Costo"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("P10–P90", "P10–P90"), "USD/MWh"),
    ReportColumn::of_figures(Text::new("In top ten", "Entre los diez"), "%"),
    ReportColumn::of_figures(Text::new("Energy", "Energía"), "GWh/year"),
    ReportColumn::of_figures(Text::new("Investment", "Inversión"), "M USD"),
    ReportColumn::of_figures(Text::new("Depth", "Profundidad"), "m"),
    ReportColumn::of_figures(Text::new("To shore", "A la costa"), "km"),
    ReportColumn::of_text(Text::new("Nearest port", "Puerto más cercano")),
];

/// One bar of the table of rules.
struct AreaBar<'a> {
    name: &'a str,
    km2: f64,
    colour: [u8; 3],
}

impl Report<'_> {
    /// The section of the pipeline's plant number `index`.
    pub(super) fn plant_section(&self, index: usize, plant: &PlantSummary) -> Markup {
        let language = self.language;
        let subtitle = text!(
            "Model: {model}. Costs in US dollars of {year}.",
            "Modelo: {model}. Costos en dólares estadounidenses de {year}.",
            model = plant.model,
            year = plant.price_year,
        );

        html! {
            h2 id=(plant_anchor(index)) { (plant.title(language)) }
            p.soft { (subtitle.get(language)) }
            @if plant.illustrative {
                p.caution { (SHORT_RECORD.get(language)) }
            }
            @if plant.feasible_km2 > 0.0 {
                (self.maps(&plant.name, |raster| raster.name != FEASIBILITY_RASTER))
            }

            (self.areas(plant))
            @if let Some(best) = plant.sites.first() {
                h3 { (BEST_SITES.get(language)) }
                (self.sites_table(plant))
                (self.cyclone_note(plant.sites.iter().take(MAX_SITES)))
                div.pair {
                    @if !plant.supply_curve.is_empty() {
                        (self.supply_chart(&[NumberedPlant { index, plant }]))
                    }
                    (self.monthly_chart(&plant.sites))
                    (self.tornado_chart(plant, best))
                    (self.break_even_table(best))
                }
            }

            h3 { (RULES.get(language)) }
            (self.rules_table(plant))
            (self.maps(&plant.name, |raster| raster.name == FEASIBILITY_RASTER))
        }
    }

    fn sites_table(&self, plant: &PlantSummary) -> Markup {
        let mut rows = Vec::new();
        for site in plant.sites.iter().take(MAX_SITES) {
            let record = &site.record;
            rows.push([
                marked_rank(site),
                self.position(site),
                typeset_or_blank(record.figure(plant.product.cost_layer())),
                cost_range(plant, site),
                scaled(site.top_ten_share, PERCENT_PER_UNIT),
                scaled(record.figure(&results::ENERGY), GWH_PER_MWH),
                scaled(record.figure(&results::CAPEX), MILLIONS_PER_UNIT),
                typeset_or_blank(record.figure(&DEPTH)),
                typeset_or_blank(record.figure(&DISTANCE_TO_SHORE)),
                record.nearest_port().unwrap_or("").to_owned(),
            ]);
        }
        self.table(&SITE_COLUMNS, &rows)
    }

    /// The area that each rule removed and the area that is left, as shares of the plant's own
    /// surface.
    fn rules_table(&self, plant: &PlantSummary) -> Markup {
        let mut bars = Vec::new();
        for rule in rules_as_tested(plant) {
            bars.push(AreaBar {
                name: rule.class.name.get(self.language),
                km2: rule.km2,
                colour: rule.class.colour,
            });
        }
        bars.push(AreaBar {
            name: FEASIBLE.get(self.language),
            km2: plant.feasible_km2,
            colour: FEASIBLE_COLOUR,
        });
        let total_km2: f64 = bars.iter().map(|bar| bar.km2).sum();

        html! {
            table {
                thead { tr {
                    th.text { (FIRST_FAILED_RULE.get(self.language)) }
                    th { "km²" }
                    th { "%" }
                    th {}
                } }
                tbody {
                    @for bar in &bars { (bar.table_row(total_km2)) }
                }
            }
        }
    }
}

impl AreaBar<'_> {
    fn table_row(&self, total_km2: f64) -> Markup {
        let percent = PERCENT_PER_UNIT * self.km2 / total_km2.max(MIN_TOTAL_KM2);
        let style = format!("width:{percent:.1}%;background:{}", hex(self.colour));
        html! {
            tr {
                td.text { (self.name) }
                td { (typeset(self.km2)) }
                td { (format!("{percent:.1}")) }
                td.bar { i style=(style) {} }
            }
        }
    }
}

/// The rules that apply on the plant's own surface, in the order in which they are tested.
fn rules_as_tested(plant: &PlantSummary) -> Vec<&RemovedArea> {
    let mut rules: Vec<&RemovedArea> = plant.reasons.values().collect();
    rules.retain(|rule| rule.class.code != Reason::WrongSurface.code());

    // They are in the order of their codes. Exclusions have the highest codes, but are tested
    // before the three rules that need the plant to be run.
    let tested_last = Reason::NoNetOutput.code()..=Reason::SmallPatch.code();
    rules.sort_by_key(|rule| tested_last.contains(&rule.class.code));
    rules
}

/// A site's levelised cost from P10 to P90. It is blank for a run without Monte Carlo draws.
pub(super) fn cost_range(plant: &PlantSummary, site: &Site) -> String {
    let [p10, p90] = match plant.product {
        Product::Electricity => [&results::LCOE_P10, &results::LCOE_P90],
        Product::Heat => [&results::LCOH_P10, &results::LCOH_P90],
    };
    match (site.record.figure(p10), site.record.figure(p90)) {
        (Some(low), Some(high)) => format!("{}–{}", typeset(low), typeset(high)),
        _ => String::new(),
    }
}

fn scaled(value: Option<f64>, factor: f64) -> String {
    typeset_or_blank(value.map(|value| value * factor))
}
