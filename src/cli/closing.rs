//! What a finished run prints: its main findings, and the two files to open next.

use std::path::Path;

use super::text;
use crate::output::{self, PlantSummary, Summary};
use crate::plant::Product;
use crate::text::figures::{approximate, exact, plain};
use crate::text::{Language, TextBuf, printable, wrap};

const MAX_COLUMNS: usize = 80;
const INDENT: &str = "  ";
const POTENTIAL_COLUMNS: [&str; 4] = ["Cost, USD/MWh", "km²", "GW", "TWh/year"];

pub(super) fn closing_lines(summary: &Summary, out: &Path) -> String {
    let heading = format!(
        "{name}: {region} km², of which {sea} are sea",
        name = printable(&summary.name),
        region = plain(summary.region_km2),
        sea = plain(summary.sea_km2),
    );
    let mut parts = vec![wrapped("", &heading)];
    for plant in &summary.plants {
        parts.push(plant_lines(summary, plant));
    }
    match summary.plants.len() {
        0 => parts.push("The pipeline has no plant, so only the resource is mapped.\n".to_owned()),
        1 => {}
        _ => parts.push("Plants may overlap, so their totals do not add up.\n".to_owned()),
    }
    if !summary.data_caveats.is_empty() {
        let caveats = TextBuf::join(&summary.data_caveats, " ");
        parts.push(wrapped("", caveats.english()));
    }

    format!(
        "\n{findings}\n\
         Report:        {report}\n\
         QGIS project:  {project}\n",
        findings = parts.join("\n"),
        report = out.join(output::REPORT).display(),
        project = out.join(output::PROJECT).display(),
    )
}

fn plant_lines(summary: &Summary, plant: &PlantSummary) -> String {
    let mut title = plant.title(Language::En);
    if plant.product == Product::Heat {
        title += " (heat)";
    }
    let mut lines = wrapped("", &title);

    let mut sentences = Vec::new();
    if let Some(rule) = plant.emptying_rule() {
        sentences.push(format!(
            "It is feasible nowhere. Rule that removed the last cells: {}.",
            rule.class.name.english()
        ));
    } else if plant.illustrative {
        sentences.push(format!(
            "It is feasible in {} km², but its record is too short for totals.",
            approximate(plant.feasible_km2, ",")
        ));
        sentences.push(costs(plant));
    } else {
        lines += &text::columns(INDENT, &potential_rows(summary, plant));
        sentences.push(costs(plant));
        sentences.extend(plant.incoming_waves().map(|text| text.english().to_owned()));
        sentences.push(plant.assumes().english().to_owned());
    }
    if let Some(rule) = plant.rules_by_area().first() {
        sentences.push(format!(
            "Rule that removed most: {} ({} km²).",
            rule.class.name.english(),
            approximate(rule.km2, ",")
        ));
    }

    for sentence in sentences {
        lines += &wrapped(INDENT, &printable(&sentence));
    }
    lines
}

fn potential_rows(summary: &Summary, plant: &PlantSummary) -> Vec<Vec<String>> {
    let mut ceilings = Vec::new();
    for row in plant.telling_ceilings() {
        ceilings.push((
            format!("up to {}", exact(row.max_lcoe_usd_per_mwh, ",")),
            row,
        ));
    }
    if let Some(row) = &plant.at_reference_price {
        let price = if plant.price_year == summary.price_year {
            exact(row.max_lcoe_usd_per_mwh, ",")
        } else {
            approximate(row.max_lcoe_usd_per_mwh, ",")
        };
        ceilings.push((format!("up to {price} (reference)"), row));
    }
    ceilings.sort_by(|(_, a), (_, b)| a.max_lcoe_usd_per_mwh.total_cmp(&b.max_lcoe_usd_per_mwh));

    let mut rows = vec![POTENTIAL_COLUMNS.map(str::to_owned).to_vec()];
    for (label, row) in ceilings {
        let figures = [row.km2, row.capacity_gw, row.energy_twh_per_year];
        rows.push(labelled(label, figures));
    }
    let whole_area = [
        plant.feasible_km2,
        plant.capacity_gw.unwrap_or(f64::NAN),
        plant.energy_twh_per_year.unwrap_or(f64::NAN),
    ];
    rows.push(labelled("all feasible cells".to_owned(), whole_area));
    rows
}

fn labelled(label: String, figures: [f64; 3]) -> Vec<String> {
    let mut row = vec![label];
    row.extend(figures.map(|figure| approximate(figure, ",")));
    row
}

fn costs(plant: &PlantSummary) -> String {
    match plant.best_usd_per_mwh.zip(plant.median_usd_per_mwh) {
        Some((best, median)) => format!(
            "It costs {} USD/MWh at best, and {} at the median.",
            approximate(best, ","),
            approximate(median, ",")
        ),
        None => "Its costs are not known.".to_owned(),
    }
}

/// Breaks a paragraph between its words, so that it fits a terminal.
fn wrapped(indent: &str, paragraph: &str) -> String {
    let lines = wrap(paragraph, MAX_COLUMNS - indent.len());
    format!("{indent}{}\n", lines.join(&format!("\n{indent}")))
}
