//! What the ports near the ranked sites have seen of cyclones.

use maud::{Markup, html};

use super::Report;
use super::cyclones::{day, name_of};
use super::table::ReportColumn;
use crate::output::CycloneSummary;
use crate::text::Text;

/// The report lists this many ports, and `summary.json` has the rest.
const MAX_PORTS: usize = 10;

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
