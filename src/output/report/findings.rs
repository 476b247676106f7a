//! The report's opening: what was found, in sentences, and the plants side by side.

use maud::{Markup, html};

use super::chart::{self, Across, Line};
use super::{Report, cell, place, table};
use crate::numerics::min_max;
use crate::output::{Class, PlantSummary};
use crate::text::figures::typeset;
use crate::text::{Text, text};

impl Report<'_> {
    /// Those that count: an illustrative plant has no findings.
    fn plants(&self) -> impl Iterator<Item = (usize, &PlantSummary)> {
        self.summary
            .plants
            .iter()
            .enumerate()
            .filter(|(_, plant)| !plant.illustrative)
    }

    pub(super) fn findings(&self) -> Markup {
        let illustrative: Vec<&str> = self
            .summary
            .plants
            .iter()
            .filter(|plant| plant.illustrative)
            .map(|plant| plant.name.as_str())
            .collect();
        let electric: Vec<_> = self
            .plants()
            .filter(|(_, plant)| plant.product == "electricity" && !plant.curve.is_empty())
            .collect();
        html! {
            @if self.summary.plants.is_empty() { p { (self.say("This run maps the resource only: it has no plant.", "Esta corrida solo cartografía el recurso: no incluye plantas.")) } }
            ul { @for (_, plant) in self.plants() { li { strong { (plant.name) } " " (self.sentence(plant)) } } }
            (self.side_by_side())
            p.caution {
                (self.say(
                    "This is a screening, not a bankable assessment. Totals are technical limits, with plants filling every feasible cell, and those of different plants overlap.",
                    "Esto es una preselección, no una evaluación financiable. Los totales son límites técnicos, con plantas en todas las celdas factibles, y los de distintas plantas se traslapan.",
                ))
                @if !illustrative.is_empty() {
                    " " (self.say("Illustrative only, from a record of under 28 days, and left out of these findings: ", "Solo ilustrativo, por un registro de menos de 28 días, y fuera de estos resultados: "))
                    (illustrative.join(", ")) "."
                }
                @if !self.summary.notices.all.is_empty() {
                    " " a href="#basis" { (self.say("Read the warnings", "Lea los avisos")) " (" (self.summary.notices.all.len()) ")" } "."
                }
            }
            @if electric.len() > 1 { (self.maps("", |_| true)) div.pair { (self.supply(&electric)) } }
            (self.zones())
        }
    }

    fn sentence(&self, plant: &PlantSummary) -> String {
        let say = |english, spanish| self.say(english, spanish);
        if plant.feasible_km2 == 0.0 {
            let rule = plant
                .rules_by_area()
                .first()
                .map(|rule| rule.class.name.get(self.language))
                .unwrap_or_default();
            return format!(
                "{} {rule}.",
                say(
                    "is feasible nowhere in the region. The commonest reason:",
                    "no es factible en ningún lugar de la región. La razón más común:"
                )
            );
        }
        let (gw, twh) = (cell(plant.capacity_gw), cell(plant.energy_twh_per_year));
        let heat = if plant.product == "heat" {
            Text::new(" of heat", " de calor")
        } else {
            Text::EMPTY
        };
        let mut text = text!("is feasible in {km2} km², which could hold {gw} GW and yield {twh} TWh{heat} a year.", "es factible en {km2} km², que podrían albergar {gw} GW y producir {twh} TWh{heat} al año.", km2 = typeset(plant.feasible_km2), gw, twh, heat).get(self.language).to_owned();
        if let (Some(best), Some(median)) = (
            plant.best_usd_per_mwh.map(typeset),
            plant.median_usd_per_mwh.map(typeset),
        ) {
            text += text!(" It costs {best} USD/MWh at best, and half of the area costs under {median}.", " Su menor costo es de {best} USD/MWh, y la mitad del área cuesta menos de {median}.", best, median).get(self.language);
        }
        if let Some(site) = plant.sites.first() {
            text += &format!(
                " {} {}",
                say("The best site is at", "El mejor sitio está en"),
                place(site.lon, site.lat, self.language)
            );
            if let Some((port, km)) = site
                .row
                .get("nearest_port")
                .and_then(|port| port.as_str())
                .zip(site.figure("distance_to_port_km").map(typeset))
            {
                text += text!(
                    ", {km} km by sea from {port}",
                    ", a {km} km por mar de {port}",
                    km,
                    port
                )
                .get(self.language);
            }
            text += ".";
        }
        text
    }

    fn side_by_side(&self) -> Markup {
        let columns = [
            self.text_column("Plant", "Planta"),
            self.text_column("Model", "Modelo"),
            self.column("Feasible", "Factible", "km²"),
            self.column("Capacity", "Capacidad", "GW"),
            self.column("Energy", "Energía", "TWh/year"),
            self.column("Best cost", "Menor costo", "USD/MWh"),
            self.column("Median cost", "Costo mediano", "USD/MWh"),
            self.column("Best site, P10–P90", "Mejor sitio, P10–P90", "USD/MWh"),
        ];
        let row = |(_, plant): (usize, &PlantSummary)| {
            let figures = [
                Some(plant.feasible_km2),
                plant.capacity_gw,
                plant.energy_twh_per_year,
                plant.best_usd_per_mwh,
                plant.median_usd_per_mwh,
            ];
            let range = plant
                .sites
                .first()
                .map(|site| super::plant::range(plant, site))
                .unwrap_or_default();
            [plant.name.clone(), plant.model.to_owned()]
                .into_iter()
                .chain(figures.map(cell))
                .chain([range])
                .collect()
        };
        // Heat is never set against electricity.
        let of = |product: &'static str| {
            self.plants()
                .filter(move |(_, plant)| plant.product == product)
                .map(row)
        };
        html! {
            (table(&columns, of("electricity")))
            @if of("heat").next().is_some() { h3 { (self.say("Heat", "Calor")) } (table(&columns, of("heat"))) }
        }
    }

    /// The supply curves of some plants, each with its place in the pipeline.
    pub(super) fn supply(&self, plants: &[(usize, &PlantSummary)]) -> Markup {
        // Totals that differ widely are only legible on a logarithmic axis.
        let (least, most) = min_max(
            plants
                .iter()
                .filter_map(|(_, plant)| plant.energy_twh_per_year),
        );
        let first_decade =
            (most > 10.0 * least).then(|| (least / 10.0).max(most * 1e-6).log10().floor());
        let along = |twh: f64| first_decade.map_or(twh, |first| (twh.log10() - first).max(0.0));
        let line = |&(index, plant): &(usize, &PlantSummary)| {
            let steps = plant
                .curve
                .iter()
                .map(|(cost, sum)| (along(sum.energy_twh_per_year), f64::from(*cost)));
            let start = plant.best_usd_per_mwh.map(|best| (0.0, best));
            Line {
                name: plant.name.clone(),
                colour: Class::colour_of(index),
                points: start.into_iter().chain(steps).collect(),
            }
        };
        // The dearest twentieth of a curve would flatten the rest.
        let usual_top = |(_, plant): &(usize, &PlantSummary)| {
            let most = 0.95 * plant.energy_twh_per_year?;
            plant
                .curve
                .iter()
                .find(|(_, sum)| sum.energy_twh_per_year >= most)
                .map(|(cost, _)| f64::from(*cost))
        };
        let ceiling = 1.1 * plants.iter().filter_map(usual_top).fold(0.0, f64::max);
        let title = self.say("Cumulative energy, TWh/year", "Energía acumulada, TWh/año");
        let across = first_decade.map_or(Across::Quantity(title), |first| {
            Across::Decades(title, first as i32)
        });
        chart::lines(
            self.say("Supply curve", "Curva de oferta"),
            &across,
            "USD/MWh",
            &plants.iter().map(line).collect::<Vec<_>>(),
            ceiling,
        )
    }

    fn zones(&self) -> Markup {
        const MAX_ROWS: usize = 60;
        let columns = [
            self.text_column("Plant", "Planta"),
            self.text_column("Zone", "Zona"),
            self.column("Feasible", "Factible", "km²"),
            self.column("Capacity", "Capacidad", "GW"),
            self.column("Energy", "Energía", "TWh/year"),
        ];
        let mut rows = Vec::new();
        for (_, plant) in self.plants() {
            let mut zones: Vec<_> = plant
                .zones
                .iter()
                .filter(|zone| zone.feasible_km2 > 0.0)
                .collect();
            zones.sort_by(|a, b| b.energy_twh_per_year.total_cmp(&a.energy_twh_per_year));
            let row = |zone: &crate::output::ZoneSummary| {
                vec![
                    plant.name.clone(),
                    zone.name.clone(),
                    cell(zone.feasible_km2),
                    cell(zone.capacity_gw),
                    cell(zone.energy_twh_per_year),
                ]
            };
            rows.extend(zones.into_iter().take(MAX_ROWS).map(row));
        }
        html! { @if !rows.is_empty() {
            h3 { (self.say("By zone", "Por zona")) }
            (table(&columns, rows.into_iter()))
            p.soft { (self.say("totals.csv has every zone.", "totals.csv contiene todas las zonas.")) }
        } }
    }
}
