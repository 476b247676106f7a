//! What the report shows of a plant's very best sites: their seasons and their finances.

use maud::{Markup, html};

use super::Report;
use super::chart::{self, HorizontalScale, Line};
use super::plant::{MILLIONS_PER_UNIT, PERCENT_PER_UNIT};
use super::table::ReportColumn;
use crate::conversions::KW_PER_MW;
use crate::output::{Class, PlantSummary, Site};
use crate::plant::sensitivity::{BreakEvenAtPrice, SWING};
use crate::text::figures::typeset;
use crate::text::{Text, TextBuf, text};

/// The chart of months has a line for each of this many sites.
const MAX_PROFILED_SITES: usize = 3;

const MONTHLY_TITLE: Text = Text::new("Mean output by month", "Producción media por mes");
const MONTH_INITIALS: Text = Text::new("J F M A M J J A S O N D", "E F M A M J J A S O N D");
const TORNADO_TITLE: Text = Text::new(
    "What moves the cost at site 1",
    "Qué mueve el costo en el sitio 1",
);

const BREAK_EVEN_TITLE: Text = Text::new(
    "Where site 1 breaks even",
    "Punto de equilibrio del sitio 1",
);
const BREAK_EVEN_COLUMNS: [ReportColumn; 2] = [
    ReportColumn::of_text(Text::new("Assumption", "Supuesto")),
    ReportColumn::of_figures(Text::new("Value", "Valor"), ""),
];
const TARIFF: Text = Text::new("Tariff, USD/MWh", "Tarifa, USD/MWh");
const CAPITAL_COST: Text = Text::new("Capital cost, USD/kW", "Inversión, USD/kW");
const RUNNING_COST: Text = Text::new("Running cost, M USD/year", "Costo de operación, M USD/año");
const DISCOUNT_RATE: Text = Text::new("Discount rate, %", "Tasa de descuento, %");
const NO_VALUE: Text = Text::new("none", "ninguno");

impl Report<'_> {
    /// The mean output in each month at the first few of `sites`.
    pub(super) fn monthly_chart(&self, sites: &[Site]) -> Markup {
        let mut lines = Vec::new();
        for (index, site) in sites.iter().take(MAX_PROFILED_SITES).enumerate() {
            let Some(monthly) = site.explanation.monthly else {
                continue;
            };
            // A single month shows nothing of the seasons.
            if monthly.known_months() < 2 {
                continue;
            }

            let mut points = Vec::new();
            for (month, kw) in monthly.mean_kw.into_iter().enumerate() {
                points.push((month as f64, kw / KW_PER_MW));
            }
            let name = text!("Site {rank}", "Sitio {rank}", rank = site.rank);
            lines.push(Line {
                name: name.get(self.language).to_owned(),
                colour: Class::colour_of(index),
                points,
            });
        }
        if lines.is_empty() {
            return html! {};
        }

        let title = MONTHLY_TITLE.get(self.language);
        let months: Vec<&str> = MONTH_INITIALS.get(self.language).split(' ').collect();
        chart::lines(
            title,
            &HorizontalScale::Steps(&months),
            "MW",
            &lines,
            f64::INFINITY,
        )
    }

    /// A plant whose costs are not known has no such chart.
    pub(super) fn tornado_chart(&self, plant: &PlantSummary, site: &Site) -> Markup {
        let Some(base_cost) = site.record.figure(plant.product.cost_layer()) else {
            return html! {};
        };

        let mut bars = Vec::new();
        if let Some(economics) = &site.explanation.economics {
            for bar in &economics.sensitivity {
                let name = bar.assumption.name().get(self.language);
                bars.push((name, [bar.cost_at_low, bar.cost_at_high]));
            }
        }

        let swing_pct = PERCENT_PER_UNIT * SWING;
        let lowered = format!("−{swing_pct} %");
        let raised = format!("+{swing_pct} %");
        let title = TORNADO_TITLE.get(self.language);
        chart::tornado(title, base_cost, &bars, [&lowered, &raised])
    }

    /// A plant whose costs are not known has no such table.
    pub(super) fn break_even_table(&self, site: &Site) -> Markup {
        let Some(economics) = &site.explanation.economics else {
            return html! {};
        };
        let break_even = &economics.break_even;

        let mut rows = vec![self.break_even_row(TARIFF, Some(break_even.tariff_usd_per_mwh))];
        if let Some(values) = &break_even.at_price {
            let opex_millions = values.opex_usd_per_year.map(|usd| usd * MILLIONS_PER_UNIT);
            let rate_pct = values.discount_rate.map(|rate| rate * PERCENT_PER_UNIT);
            rows.extend([
                self.break_even_row(CAPITAL_COST, values.capex_usd_per_kw),
                self.break_even_row(RUNNING_COST, opex_millions),
                self.break_even_row(DISCOUNT_RATE, rate_pct),
            ]);
        }

        html! {
            figure {
                figcaption { (BREAK_EVEN_TITLE.get(self.language)) }
                (self.table(&BREAK_EVEN_COLUMNS, &rows))
                p.keys { (break_even_note(break_even.at_price.as_ref()).get(self.language)) }
            }
        }
    }

    fn break_even_row(&self, assumption: Text, value: Option<f64>) -> [String; 2] {
        let value = match value {
            Some(value) => typeset(value),
            None => NO_VALUE.get(self.language).to_owned(),
        };
        [assumption.get(self.language).to_owned(), value]
    }
}

fn break_even_note(at_price: Option<&BreakEvenAtPrice>) -> TextBuf {
    match at_price {
        Some(values) => text!(
            "One at a time; the others at a price of {price} USD/MWh.",
            "Uno a la vez; los demás con un precio de {price} USD/MWh.",
            price = typeset(values.price_usd_per_mwh),
        ),
        None => text!(
            "The others need a tariff.",
            "Los demás requieren una tarifa.",
        ),
    }
}
