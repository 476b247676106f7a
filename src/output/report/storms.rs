//! Single storms in the report: how they are named, and what the ports have seen of them.

use maud::{Markup, html};

use super::Report;
use super::table::ReportColumn;
use crate::calendar::Date;
use crate::output::CycloneSummary;
use crate::resource::cyclone::StormAtPlace;
use crate::text::{Text, TextBuf, text};

/// The report lists this many ports, and `summary.json` has the rest.
const MAX_PORTS: usize = 10;

const MONTHS: [Text; 12] = [
    Text::new("January", "enero"),
    Text::new("February", "febrero"),
    Text::new("March", "marzo"),
    Text::new("April", "abril"),
    Text::new("May", "mayo"),
    Text::new("June", "junio"),
    Text::new("July", "julio"),
    Text::new("August", "agosto"),
    Text::new("September", "septiembre"),
    Text::new("October", "octubre"),
    Text::new("November", "noviembre"),
    Text::new("December", "diciembre"),
];

const TITLE: Text = Text::new(
    "What the ports of the ranked sites have seen",
    "Lo que han vivido los puertos de los sitios clasificados",
);

const COLUMNS: [ReportColumn; 4] = [
    ReportColumn::of_text(Text::new("Port", "Puerto")),
    ReportColumn::of_text(Text::new("Strongest storm", "Tormenta más fuerte")),
    ReportColumn::of_text(Text::new("Date", "Fecha")),
    ReportColumn::of_figures(Text::new("Modelled wind", "Viento modelado"), "m/s"),
];

impl Report<'_> {
    pub(super) fn cyclones_at_ports(&self, cyclones: &CycloneSummary) -> Markup {
        let mut rows = Vec::new();
        for (port, storm) in cyclones.ports.iter().take(MAX_PORTS) {
            rows.push([
                port.clone(),
                name_of(storm).get(self.language).to_owned(),
                day(storm.date).get(self.language).to_owned(),
                format!("{:.0}", storm.peak_m_s),
            ]);
        }
        html! {
            @if !rows.is_empty() {
                h3 { (TITLE.get(self.language)) }
                (self.table(&COLUMNS, &rows))
            }
        }
    }
}

/// A storm's name, or its id if the tracks give it none.
pub(super) fn name_of(storm: &StormAtPlace) -> TextBuf {
    match &storm.name {
        Some(name) => TextBuf::verbatim(name),
        None => text!("no. {id}", "la n.º {id}", id = &storm.storm),
    }
}

pub(super) fn day(date: Date) -> TextBuf {
    text!(
        "{day} {month} {year}",
        "{day} de {month} de {year}",
        day = date.day as u32,
        month = MONTHS[date.month as usize - 1],
        year = date.year as u32,
    )
}
