//! The tables of the report.

use maud::{Markup, html};

use super::Report;
use crate::output::unit::unit_in;
use crate::text::Text;
use crate::text::figures::typeset;

pub(super) struct ReportColumn {
    title: Text,
    /// It is written in English, and is empty if the column has no unit.
    unit: &'static str,
    /// Text is set to the left, and figures to the right.
    holds_text: bool,
}

impl ReportColumn {
    /// The first column of each table that compares plants.
    pub(super) const PLANT: Self = Self::of_text(Text::new("Plant", "Planta"));

    pub(super) const fn of_figures(title: Text, unit: &'static str) -> Self {
        Self {
            title,
            unit,
            holds_text: false,
        }
    }

    pub(super) const fn of_text(title: Text) -> Self {
        Self {
            title,
            unit: "",
            holds_text: true,
        }
    }
}

impl Report<'_> {
    /// A column that is empty in every row is left out, and so is a table without rows.
    pub(super) fn table<const N: usize>(
        &self,
        columns: &[ReportColumn; N],
        rows: &[[String; N]],
    ) -> Markup {
        if rows.is_empty() {
            return html! {};
        }
        let mut shown = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            if rows.iter().any(|row| !row[index].is_empty()) {
                shown.push((index, column));
            }
        }

        html! {
            div.scroll { table {
                thead { tr {
                    @for (_, column) in &shown { (self.column_heading(column)) }
                } }
                tbody {
                    @for row in rows {
                        tr {
                            @for &(index, column) in &shown {
                                td.text[column.holds_text] { (row[index]) }
                            }
                        }
                    }
                }
            } }
        }
    }

    fn column_heading(&self, column: &ReportColumn) -> Markup {
        html! {
            th.text[column.holds_text] {
                (column.title.get(self.language))
                @if !column.unit.is_empty() {
                    small { (unit_in(column.unit, self.language)) }
                }
            }
        }
    }
}

/// A figure for a table, or nothing if there is none.
pub(super) fn typeset_or_blank(value: Option<f64>) -> String {
    match value {
        Some(value) => typeset(value),
        None => String::new(),
    }
}
