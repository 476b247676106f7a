//! One plant's section of the report.

use maud::{Markup, html};
use serde_json::Value;

use super::chart::{self, Across, Line};
use super::{Report, cell, place, table};
use crate::calendar::MONTH_NAMES;
use crate::cell::{FEASIBLE_COLOUR, Reason};
use crate::output::legend::hex;
use crate::output::{Class, PlantSummary, Site};
use crate::plant::sensitivity::{ASSUMPTIONS, SWING};
use crate::text::figures::typeset;

/// The tables have the rest.
const MAX_SITES: usize = 20;
const PROFILED_SITES: usize = 3;

/// A site's cost from P10 to P90; empty without uncertainty.
pub(super) fn range(plant: &PlantSummary, site: &Site) -> String {
    let percentile = |which: &str| {
        site.figure(&format!("{}_{which}_usd_per_mwh", plant.cost_layer.name))
            .map(typeset)
    };
    percentile("p10")
        .zip(percentile("p90"))
        .map(|(low, high)| format!("{low}–{high}"))
        .unwrap_or_default()
}

impl Report<'_> {
    pub(super) fn plant(&self, index: usize, plant: &PlantSummary) -> Markup {
        let say = |english, spanish| self.say(english, spanish);
        html! {
            h2 id=(format!("plant-{index}")) { (plant.name) @if plant.illustrative { (say(" (illustrative)", " (ilustrativo)")) } }
            p.soft { (say("Model: ", "Modelo: ")) (plant.model) ". " (say("Costs in US dollars of ", "Costos en dólares estadounidenses de ")) (plant.price_year) "." }
            @if plant.illustrative { p.caution { (say(
                "Its record is under 28 days long. These maps show the method, and say nothing of the climate.",
                "Su registro dura menos de 28 días. Estos mapas muestran el método y no dicen nada del clima.",
            )) } }
            @if plant.feasible_km2 > 0.0 { (self.maps(&plant.name, |name| name != "feasibility")) }
            @if let Some(best) = plant.sites.first() {
                h3 { (say("Best sites", "Mejores sitios")) }
                (self.sites(plant))
                div.pair {
                    @if !plant.curve.is_empty() { (self.supply(&[(index, plant)])) }
                    (self.months(plant))
                    (self.tornado(plant, best))
                    (self.break_even(best))
                }
            }
            h3 { (say("What each rule removed", "Lo que descartó cada regla")) }
            (self.rules(plant))
            (self.maps(&plant.name, |name| name == "feasibility"))
        }
    }

    fn sites(&self, plant: &PlantSummary) -> Markup {
        let columns = [
            self.column("Rank", "Lugar", ""),
            self.column("Position", "Posición", ""),
            self.column("Cost", "Costo", "USD/MWh"),
            self.column("P10–P90", "P10–P90", "USD/MWh"),
            self.column("In top ten", "Entre los diez", "%"),
            self.column("Energy", "Energía", "GWh/year"),
            self.column("Investment", "Inversión", "M USD"),
            self.column("Depth", "Profundidad", "m"),
            self.column("To shore", "A la costa", "km"),
            self.text_column("Nearest port", "Puerto más cercano"),
        ];
        let row = |(rank, site): (usize, &Site)| {
            let scaled =
                |key: &str, factor: f64| cell(site.figure(key).map(|value| value * factor));
            vec![
                rank.to_string(),
                place(site.lon, site.lat, self.language),
                scaled(&plant.cost_layer.key(), 1.0),
                range(plant, site),
                scaled("top_ten_share", 100.0),
                scaled("energy_mwh_per_year", 1e-3),
                scaled("capex_usd", 1e-6),
                scaled("depth_m", 1.0),
                scaled("distance_to_shore_km", 1.0),
                site.row
                    .get("nearest_port")
                    .and_then(Value::as_str)
                    .unwrap_or_default()
                    .to_owned(),
            ]
        };
        table(&columns, (1..).zip(&plant.sites).take(MAX_SITES).map(row))
    }

    fn months(&self, plant: &PlantSummary) -> Markup {
        let line = |(index, site): (usize, &Site)| {
            let rows = site
                .detail
                .get("monthly")?
                .as_array()
                .filter(|rows| rows.len() > 1)?;
            let mw = |month: &str| {
                rows.iter()
                    .find(|row| row["month"] == month)
                    .and_then(|row| row["mean_kw"].as_f64())
                    .unwrap_or(f64::NAN)
                    / 1000.0
            };
            let points = (0..).map(f64::from).zip(MONTH_NAMES.map(mw)).collect();
            Some(Line {
                name: format!("{} {}", self.say("Site", "Sitio"), index + 1),
                colour: Class::colour_of(index),
                points,
            })
        };
        let lines: Vec<Line> = plant
            .sites
            .iter()
            .enumerate()
            .take(PROFILED_SITES)
            .filter_map(line)
            .collect();
        let names: Vec<&str> = self
            .say("J F M A M J J A S O N D", "E F M A M J J A S O N D")
            .split(' ')
            .collect();
        let title = self.say("Mean output by month", "Producción media por mes");
        html! { @if !lines.is_empty() { (chart::lines(title, &Across::Steps(&names), "MW", &lines, f64::INFINITY)) } }
    }

    fn tornado(&self, plant: &PlantSummary, site: &Site) -> Markup {
        let bar = |row: &Value| {
            let (_, name) = ASSUMPTIONS.iter().find(|(key, _)| row["setting"] == *key)?;
            Some((
                name.get(self.language),
                [row["cost_at_low"].as_f64()?, row["cost_at_high"].as_f64()?],
            ))
        };
        let bars: Vec<_> = site
            .detail
            .get("sensitivity")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .filter_map(bar)
            .collect();
        let sides = ["−", "+"].map(|sign| format!("{sign}{} %", 100.0 * SWING));
        let title = self.say(
            "What moves the cost at site 1",
            "Qué mueve el costo en el sitio 1",
        );
        html! { @if let Some(base) = site.figure(&plant.cost_layer.key()) { (chart::tornado(title, base, &bars, sides.each_ref().map(String::as_str))) } }
    }

    fn break_even(&self, site: &Site) -> Markup {
        let Some(values) = site.detail.get("break_even") else {
            return html! {};
        };
        let rows = [
            (
                "tariff_usd_per_mwh",
                self.say("Tariff, USD/MWh", "Tarifa, USD/MWh"),
                1.0,
            ),
            (
                "capex_usd_per_kw",
                self.say("Capital cost, USD/kW", "Inversión, USD/kW"),
                1.0,
            ),
            (
                "opex_usd_per_year",
                self.say("Running cost, M USD/year", "Costo de operación, M USD/año"),
                1e-6,
            ),
            (
                "discount_rate",
                self.say("Discount rate, %", "Tasa de descuento, %"),
                100.0,
            ),
        ];
        let row = |(key, name, factor): (&str, &str, f64)| {
            let value = values
                .get(key)?
                .as_f64()
                .map_or(self.say("none", "ninguno").to_owned(), |value| {
                    typeset(value * factor)
                });
            Some(vec![name.to_owned(), value])
        };
        html! { figure {
            figcaption { (self.say("Where site 1 breaks even", "Punto de equilibrio del sitio 1")) }
            (table(&[self.text_column("Assumption", "Supuesto"), self.column("Value", "Valor", "")], rows.into_iter().filter_map(row)))
            p.keys { @match values["price_usd_per_mwh"].as_f64() {
                Some(price) => { (self.say("One at a time; the others at a price of ", "Uno a la vez; los demás con un precio de ")) (typeset(price)) " USD/MWh." }
                None => (self.say("The others need a tariff.", "Los demás requieren una tarifa.")),
            } }
        } }
    }

    /// In the order in which they are tested, as shares of the plant's own surface.
    fn rules(&self, plant: &PlantSummary) -> Markup {
        let mut rules: Vec<_> = plant
            .reasons
            .iter()
            .filter(|(code, _)| **code != Reason::WrongSurface.code())
            .collect();
        // Exclusions have the highest codes, but come before the last three rules.
        rules.sort_by_key(|(code, _)| {
            (
                (Reason::NoNetOutput.code()..=Reason::SmallPatch.code()).contains(code),
                **code,
            )
        });
        let mut rows: Vec<(&str, f64, [u8; 3])> = rules
            .iter()
            .map(|(_, rule)| {
                (
                    rule.class.name.get(self.language),
                    rule.km2,
                    rule.class.colour,
                )
            })
            .collect();
        rows.push((
            self.say("feasible", "factible"),
            plant.feasible_km2,
            FEASIBLE_COLOUR,
        ));
        let total = rows.iter().map(|row| row.1).sum::<f64>().max(1e-12);
        html! {
            table {
                thead { tr { th.text { (self.say("First rule that failed", "Primera regla incumplida")) } th { "km²" } th { "%" } th {} } }
                tbody { @for (name, km2, colour) in rows { tr {
                    td.text { (name) }
                    td { (typeset(km2)) }
                    td { (format!("{:.1}", 100.0 * km2 / total)) }
                    td.bar { i style=(format!("width:{:.1}%;background:{}", 100.0 * km2 / total, hex(colour))) {} }
                } } }
            }
        }
    }
}
