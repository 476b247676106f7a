//! `report.html`: one file that works offline, with the findings first.

mod chart;
mod findings;
mod map;
mod page;
mod plant;

pub(crate) use map::{Base, MapSheet};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;

use super::{Raster, Summary};
use crate::input::provenance::InputProvenance;
use crate::text::figures::{rounded, typeset};
use crate::text::{Language, Text};

/// A map that has been drawn.
pub(crate) struct Picture {
    /// Its raster's.
    pub(crate) folder: String,
    pub(crate) name: &'static str,
    pub(crate) title: String,
    pub(crate) png: Vec<u8>,
}

impl Raster {
    /// Where its map goes, if the report has one of it.
    pub(crate) fn map_path(&self) -> Option<String> {
        const OF_PLANTS: [&str; 5] = ["feasibility", "lcoe", "lcoh", "lcow", "probability_pays"];
        match self.folder.as_str() {
            // Its first class is for no plant.
            "" => (self.classes.len() > 1).then(|| format!("maps/{}.png", self.name)),
            "resource" => self.is_in_report.then(|| format!("maps/{}.png", self.name)),
            plant => OF_PLANTS
                .contains(&self.name)
                .then(|| format!("maps/{plant}_{}.png", self.name)),
        }
    }
}

struct Report<'a> {
    summary: &'a Summary,
    pictures: &'a [Picture],
    language: Language,
}

/// A column's title and unit, and whether it holds text.
type Column = (String, String, bool);

pub(crate) fn page(summary: &Summary, pictures: &[Picture], language: Language) -> String {
    let report = Report {
        summary,
        pictures,
        language,
    };
    let say = |english, spanish| report.say(english, spanish);
    let sections = [
        ("findings", say("Findings", "Resultados")),
        ("resource", say("Resource", "Recurso")),
        (
            "basis",
            say("Assumptions and warnings", "Supuestos y avisos"),
        ),
        ("data", say("Data and credits", "Datos y créditos")),
    ];
    let heading = |at: usize| html! { h2 id=(sections[at].0) { (sections[at].1) } };
    let link =
        |at: usize| html! { a href=(format!("#{}", sections[at].0)) { (sections[at].1) } " " };
    html! {
        (DOCTYPE)
        html lang=(say("en", "es")) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (summary.name) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    h1 { (summary.name) }
                    p.soft {
                        (say("Site screening of ", "Preselección de sitios en ")) (typeset(summary.region_km2)) " km², "
                        (say("of which ", "de los que ")) (typeset(summary.sea_km2)) (say(" km² are sea.", " km² son mar."))
                    }
                    nav { (link(0)) @for (index, plant) in summary.plants.iter().enumerate() { a href=(format!("#plant-{index}")) { (plant.name) } " " } (link(1)) (link(2)) (link(3)) }
                }
                (heading(0)) (report.findings())
                @for (index, plant) in summary.plants.iter().enumerate() { (report.plant(index, plant)) }
                (heading(1)) (report.maps("resource", |_| true))
                (heading(2)) (report.basis())
                (heading(3)) (report.data())
            }
        }
    }.0
}

impl Report<'_> {
    fn say(&self, english: &'static str, spanish: &'static str) -> &'static str {
        match self.language {
            Language::En => english,
            Language::Es => spanish,
        }
    }

    /// The maps of a folder's rasters that are `wanted`, by name.
    fn maps(&self, folder: &str, wanted: impl Fn(&str) -> bool) -> Markup {
        let own = self
            .pictures
            .iter()
            .filter(|picture| picture.folder == folder && wanted(picture.name));
        html! { @for picture in own { figure { img src=(page::data_address(&picture.png)) alt=(picture.title); } } }
    }

    fn column(&self, english: &'static str, spanish: &'static str, unit: &str) -> Column {
        (
            self.say(english, spanish).to_owned(),
            unit.replace("year", self.say("year", "año")),
            false,
        )
    }

    fn text_column(&self, english: &'static str, spanish: &'static str) -> Column {
        (self.say(english, spanish).to_owned(), String::new(), true)
    }

    fn basis(&self) -> Markup {
        let (pipeline, warnings) = (&self.summary.pipeline, &self.summary.notices.all);
        let terms = |plant: &super::PlantSummary| {
            let finance = &pipeline["plants"][&plant.name]["finance"];
            let percent = |key: &str| {
                finance[key]
                    .as_f64()
                    .map(|rate| rounded(100.0 * rate, 4, ""))
                    .unwrap_or_default()
            };
            vec![
                plant.name.clone(),
                written(&finance["method"]),
                percent("discount_rate"),
                written(&finance["life_years"]),
                plant.price_year.to_string(),
                written(&finance["tariff_usd_per_mwh"]),
            ]
        };
        let columns = [
            self.text_column("Plant", "Planta"),
            self.text_column("Method", "Método"),
            self.column("Discount rate", "Tasa de descuento", "%"),
            self.column("Life", "Vida útil", "years"),
            self.column("Price year", "Año de los precios", ""),
            self.column("Tariff", "Tarifa", "USD/MWh"),
        ];
        html! {
            @if !warnings.is_empty() {
                h3 { (self.say("Warnings", "Avisos")) }
                ul lang=(self.say("en", "es")) { @for notice in warnings { li { (notice.text().get(self.language)) } } }
            }
            h3 { (self.say("Finance", "Financiamiento")) }
            (table(&columns, self.summary.plants.iter().map(terms)))
            h3 { (self.say("Every setting", "Todos los parámetros")) }
            @for key in ["region", "resource", "ranking", "uncertainty", "exclude"] { (settings(key, &pipeline[key])) }
            @for plant in &self.summary.plants { (settings(&format!("plants.{}", plant.name), &pipeline["plants"][&plant.name])) }
        }
    }

    fn data(&self) -> Markup {
        let input = |(name, input): (&String, &InputProvenance)| {
            let input = serde_json::json!(input);
            let paths = input["files"]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|file| file["path"].as_str()?.rsplit('/').next());
            let mut files: Vec<&str> = paths.collect();
            if files.len() > 4 {
                files = vec![files[0], "…", files[files.len() - 1]];
            }
            let period = input["period"]
                .as_array()
                .map(|ends| ends.iter().map(written).collect::<Vec<_>>().join(" – "));
            vec![
                name.clone(),
                files.join(", "),
                written(&input["resolution_deg"]),
                period.unwrap_or_default(),
            ]
        };
        let columns = [
            self.text_column("Input", "Insumo"),
            self.text_column("Files", "Archivos"),
            self.column("Resolution", "Resolución", "°"),
            self.text_column("Period", "Periodo"),
        ];
        html! {
            (table(&columns, self.summary.inputs.iter().map(input)))
            ul { @for credit in self.summary.pipeline["credits"].as_array().into_iter().flatten() { li { (written(credit)) } } }
            p.soft {
                (self.say("The data belong to their providers, on their terms. Made with seascreen ", "Los datos pertenecen a sus proveedores, según sus términos. Hecho con seascreen "))
                (self.summary.seascreen) ". "
                (self.say("summary.json records each input and every setting.", "summary.json registra cada insumo y todos los parámetros."))
            }
        }
    }
}

fn table(columns: &[Column], rows: impl Iterator<Item = Vec<String>>) -> Markup {
    let rows: Vec<Vec<String>> = rows.collect();
    let used: Vec<usize> = (0..columns.len())
        .filter(|&at| rows.iter().any(|row| !row[at].is_empty()))
        .collect();
    html! { @if !rows.is_empty() { div.scroll { table {
        thead { tr { @for &at in &used { th.text[columns[at].2] { (columns[at].0) @if !columns[at].1.is_empty() { small { (columns[at].1) } } } } } }
        tbody { @for row in &rows { tr { @for &at in &used { td.text[columns[at].2] { (row[at]) } } } } }
    } } } }
}

/// A setting's value, briefly.
fn written(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) => rounded(number.as_f64().unwrap_or_default(), 6, ""),
        Value::Array(items) if items.len() > 24 => format!("{}, …", written(&items[..24].into())),
        Value::Array(items) => items.iter().map(written).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

fn settings(name: &str, table: &Value) -> Markup {
    fn flatten(key: String, value: &Value, found: &mut Vec<(String, String)>) {
        let inner = |name: &dyn std::fmt::Display| {
            if key.is_empty() {
                name.to_string()
            } else {
                format!("{key}.{name}")
            }
        };
        match value {
            Value::Object(table) => table
                .iter()
                .for_each(|(name, value)| flatten(inner(name), value, found)),
            Value::Array(items) if items.iter().any(Value::is_object) => (1..)
                .zip(items)
                .for_each(|(number, item)| flatten(inner(&number), item, found)),
            _ => found.extend(Some((key, written(value))).filter(|(_, text)| !text.is_empty())),
        }
    }
    let mut found = Vec::new();
    flatten(String::new(), table, &mut found);
    html! { @if !found.is_empty() { details { summary { (name) } dl { @for (key, value) in found { div { dt { (key) " " } dd { (value) } } } } } } }
}

/// A number of a table; empty if there is none.
fn cell(value: impl Into<Option<f64>>) -> String {
    value.into().map(typeset).unwrap_or_default()
}

/// A place, as `12.80° N, 90.50° W`.
fn place(lon: f64, lat: f64, language: Language) -> String {
    let east = if lon < 0.0 {
        Text::new("W", "O").get(language)
    } else {
        "E"
    };
    format!(
        "{:.2}°\u{a0}{}, {:.2}°\u{a0}{east}",
        lat.abs(),
        if lat < 0.0 { "S" } else { "N" },
        lon.abs()
    )
}
