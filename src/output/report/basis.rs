//! The report's closing parts: what the results rest on, from warnings and settings to the data.

use maud::{Markup, html};
use serde_json::Value;

use super::table::ReportColumn;
use super::{LANGUAGE_TAG, Report};
use crate::input::provenance::InputProvenance;
use crate::output::PlantSummary;
use crate::settings::to_json;
use crate::text::figures::rounded;
use crate::text::{Text, text};

/// Of an input with more files than this, only the first and the last are named.
const MAX_FILES_NAMED: usize = 4;
/// A longer list is cut short. This many items show a whole day of hours.
const MAX_ITEMS_LISTED: usize = 24;
/// The tables of a pipeline whose settings are listed, besides those of the plants.
const LISTED_TABLES: [&str; 7] = [
    "region",
    "resource",
    "cyclones",
    "ranking",
    "uncertainty",
    "report",
    "exclude",
];

const WARNINGS: Text = Text::new("Warnings", "Avisos");
const FINANCE: Text = Text::new("Finance", "Financiamiento");
const EVERY_SETTING: Text = Text::new("Every setting", "Todos los parámetros");

const FINANCE_COLUMNS: [ReportColumn; 6] = [
    ReportColumn::PLANT,
    ReportColumn::of_text(Text::new("Method", "Método")),
    ReportColumn::of_figures(Text::new("Discount rate", "Tasa de descuento"), "%"),
    ReportColumn::of_figures(Text::new("Life", "Vida útil"), "years"),
    ReportColumn::of_figures(Text::new("Price year", "Año de los precios"), ""),
    ReportColumn::of_figures(Text::new("Tariff", "Tarifa"), "USD/MWh"),
];

const INPUT_COLUMNS: [ReportColumn; 4] = [
    ReportColumn::of_text(Text::new("Input", "Insumo")),
    ReportColumn::of_text(Text::new("Files", "Archivos")),
    ReportColumn::of_figures(Text::new("Resolution", "Resolución"), "°"),
    ReportColumn::of_text(Text::new("Period", "Periodo")),
];

impl Report<'_> {
    pub(super) fn assumptions_and_warnings(&self) -> Markup {
        let language = self.language;
        let notices = &self.summary.notices.all;
        let finance_rows: Vec<_> = self.summary.plants.iter().map(finance_row).collect();
        let settings = &self.summary.pipeline;

        html! {
            @if !notices.is_empty() {
                h3 { (WARNINGS.get(language)) }
                ul lang=(LANGUAGE_TAG.get(language)) {
                    @for notice in notices { li { (notice.text().get(language)) } }
                }
            }

            h3 { (FINANCE.get(language)) }
            (self.table(&FINANCE_COLUMNS, &finance_rows))

            h3 { (EVERY_SETTING.get(language)) }
            @for name in LISTED_TABLES { (settings_list(name, &settings[name])) }
            @for PlantSummary { name, .. } in &self.summary.plants {
                (settings_list(&format!("plants.{name}"), &settings["plants"][name]))
            }
        }
    }

    pub(super) fn data_and_credits(&self) -> Markup {
        let mut input_rows = Vec::new();
        for (name, input) in &self.summary.inputs {
            input_rows.push(input_row(name, input));
        }
        let colophon = text!(
            "The data belong to their providers, on their terms. Made with seascreen {version}. \
             summary.json records each input and every setting.",
            "Los datos pertenecen a sus proveedores, según sus términos. Hecho con seascreen \
             {version}. summary.json registra cada insumo y todos los parámetros.",
            version = self.summary.seascreen,
        );

        html! {
            (self.table(&INPUT_COLUMNS, &input_rows))
            ul {
                @for credit in &self.summary.credits { li { (credit.get(self.language)) } }
                (self.cyclone_credit())
            }
            p.soft { (colophon.get(self.language)) }
        }
    }
}

fn finance_row(plant: &PlantSummary) -> [String; 6] {
    let terms = &plant.finance;
    [
        plant.name.clone(),
        // The method has the name by which a pipeline chooses it.
        setting_text(&to_json(&terms.method)),
        rounded(100.0 * terms.discount_rate, 4, ""),
        terms.life_years.to_string(),
        plant.price_year.to_string(),
        terms.tariff_usd_per_mwh.map_or(String::new(), number_text),
    ]
}

fn input_row(name: &str, input: &InputProvenance) -> [String; 4] {
    let resolution = match &input.grid {
        Some(grid) => number_text(grid.resolution_deg),
        None => String::new(),
    };
    let period = match (&input.period, &input.tracks) {
        (Some([first, last]), _) => format!("{first} – {last}"),
        (None, Some(tracks)) => format!("{} – {}", tracks.first_year, tracks.last_year),
        (None, None) => String::new(),
    };
    [name.to_owned(), file_names(input), resolution, period]
}

fn file_names(input: &InputProvenance) -> String {
    let mut names = Vec::new();
    for file in &input.files {
        let name = file.path.file_name().unwrap_or(file.path.as_os_str());
        names.push(name.to_string_lossy());
    }
    match names.as_slice() {
        [first, .., last] if names.len() > MAX_FILES_NAMED => format!("{first}, …, {last}"),
        all => all.join(", "),
    }
}

/// One setting that has a value.
struct ListedSetting {
    /// Its dotted key within its table.
    key: String,
    value: String,
}

/// A table of resolved settings as a list that the reader can open. An empty table has none.
fn settings_list(name: &str, table: &Value) -> Markup {
    let mut settings = Vec::new();
    collect_settings("", table, &mut settings);
    html! {
        @if !settings.is_empty() {
            details {
                summary { (name) }
                dl {
                    @for setting in settings {
                        div { dt { (setting.key) " " } dd { (setting.value) } }
                    }
                }
            }
        }
    }
}

/// Adds the settings under `key` to `found`. The tables of a list are numbered from 1.
fn collect_settings(key: &str, value: &Value, found: &mut Vec<ListedSetting>) {
    match value {
        Value::Object(table) => {
            for (name, inner) in table {
                collect_settings(&dotted(key, name), inner, found);
            }
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            for (number, item) in (1..).zip(items) {
                collect_settings(&dotted(key, &number.to_string()), item, found);
            }
        }
        _ => {
            let value = setting_text(value);
            if !value.is_empty() {
                let key = key.to_owned();
                found.push(ListedSetting { key, value });
            }
        }
    }
}

fn dotted(parent: &str, name: &str) -> String {
    if parent.is_empty() {
        name.to_owned()
    } else {
        format!("{parent}.{name}")
    }
}

/// A setting's value, briefly.
fn setting_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) => number_text(number.as_f64().unwrap_or(f64::NAN)),
        Value::Array(items) => {
            let listed = items.iter().take(MAX_ITEMS_LISTED);
            let mut texts: Vec<String> = listed.map(setting_text).collect();
            if items.len() > MAX_ITEMS_LISTED {
                texts.push("…".to_owned());
            }
            texts.join(", ")
        }
        Value::Bool(_) | Value::Object(_) => value.to_string(),
    }
}

/// A setting has more digits than a result, since the reader may want to type it again.
fn number_text(number: f64) -> String {
    rounded(number, 6, "")
}
