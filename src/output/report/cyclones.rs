//! The report's section on tropical cyclones, and the marks that it puts on ranked sites.

use maud::{Markup, html};

use super::plant::PERCENT_PER_UNIT;
use super::storms::{day, name_of};
use super::table::{ReportColumn, typeset_or_blank};
use super::{Report, ReportSection};
use crate::output::{CycloneSummary, PlantSummary, RESOURCE_FOLDER, Raster, Site};
use crate::resource::DISTANCE_TO_PORT;
use crate::resource::cyclone::{HURRICANE_RATE, MAX_WIND, StormAtPlace, WIND};
use crate::text::figures::{rounded, typeset};
use crate::text::{Text, TextBuf, text};

pub(super) const CYCLONES: ReportSection = ReportSection {
    id: "cyclones",
    title: Text::new("Tropical cyclones", "Ciclones tropicales"),
};

/// A site is marked where `cyclone_wind` is above this, which is hurricane force.
const MARKED_ABOVE_M_S: f64 = 33.0;
const MARK: &str = "▲";
/// A port further than this from a site does not say where the site is.
const MAX_PORT_KM: f64 = 150.0;
/// The classes beyond those that ordinary turbines are built to.
const TROPICAL_CLASS: &str = "T";
const SPECIAL_CLASS: &str = "S";
/// A smaller share of an area is lost in the rounding of its cells' areas.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

const AT_BEST_SITES: Text = Text::new(
    "At each plant's best site",
    "En el mejor sitio de cada planta",
);
const TURBINE_CLASSES: Text = Text::new("Class of turbine", "Clase de aerogenerador");
const WHAT_CLASSES_MEAN: Text = Text::new(
    "IEC 61400-1 builds class I for a 50-year wind of 50 m/s at the hub, and class T for 57 m/s. \
     Above that a turbine needs a special design, class S.",
    "La IEC 61400-1 diseña la clase I para un viento de 50 años de 50 m/s en el buje, y la clase T \
     para 57 m/s. Por encima hace falta un diseño especial, la clase S.",
);
const LIMITS: Text = Text::new(
    "These are no design values: a 50-year wind is uncertain by about 5 m/s, which is a whole \
     class of turbine. Terrain, gusts, waves, surge and climate change are left out. No cost \
     allows for cyclones unless a wind plant sets cyclone_loss, and no cell is rejected for them \
     unless a plant sets a limit.",
    "No son valores de diseño: el viento de 50 años tiene una incertidumbre de unos 5 m/s, que \
     equivale a toda una clase de aerogenerador. No se consideran el terreno, las rachas, el \
     oleaje, la marea de tormenta ni el cambio climático. Ningún costo incluye los ciclones salvo \
     que una planta eólica indique cyclone_loss, y ninguna celda se descarta por ellos salvo que \
     una planta fije un límite.",
);
const CREDIT: Text = Text::new(
    "Cyclone tracks: IBTrACS v04r01, NOAA NCEI (Knapp et al. 2010), built into seascreen.",
    "Trayectorias de ciclones: IBTrACS v04r01, NOAA NCEI (Knapp et al. 2010), incorporadas en \
     seascreen.",
);

const SITE_COLUMNS: [ReportColumn; 5] = [
    ReportColumn::PLANT,
    ReportColumn::of_figures(Text::new("Position", "Posición"), ""),
    ReportColumn::of_figures(Text::new("Cyclone wind", "Viento ciclónico"), "m/s"),
    ReportColumn::of_figures(Text::new("Worst case", "Peor caso"), "m/s"),
    ReportColumn::of_figures(Text::new("Hurricane winds", "Vientos de huracán"), "1/year"),
];

impl Raster {
    /// Whether it is the raster of which this section shows a map.
    pub(crate) fn is_cyclone_wind(&self) -> bool {
        self.folder == RESOURCE_FOLDER && self.name == WIND.name
    }
}

impl CycloneSummary {
    /// The title of the map, which names the return period.
    pub(crate) fn map_title(&self) -> TextBuf {
        text!(
            "{years}-year cyclone wind: 10-minute mean at 10 m",
            "Viento ciclónico de {years} años: media de 10 minutos a 10 m",
            years = self.return_period_years,
        )
    }

    /// All that there is to say of a region with no map.
    fn without_hazard(&self) -> TextBuf {
        let (first, last) = (self.first_year, self.last_year);
        let radius = self.pool_radius_km;
        match self.highest_max_wind_m_s {
            Some(_) if self.no_data_km2 > 0.0 => self.uncovered(),
            Some(0.0) => text!(
                "From {first} to {last}, no tropical cyclone brought winds of storm force within \
                 {radius} km of this region; other storms are not assessed.",
                "De {first} a {last}, ningún ciclón tropical produjo vientos de tormenta a menos \
                 de {radius} km de esta región; no se evalúan otras tormentas.",
                first,
                last,
                radius,
            ),
            Some(strongest_m_s) => text!(
                "Tropical cyclones bring winds of storm force to no part of this region as often \
                 as once in {years} years, and the strongest within {radius} km from {first} to \
                 {last} was {wind:.0} m/s; other storms are not assessed.",
                "Los ciclones tropicales no producen vientos de tormenta en ningún punto de esta \
                 región ni una vez cada {years} años, y el más fuerte a menos de {radius} km de \
                 {first} a {last} fue de {wind:.0} m/s; no se evalúan otras tormentas.",
                years = self.return_period_years,
                radius,
                first,
                last,
                wind = strongest_m_s,
            ),
            None => self.uncovered(),
        }
    }

    fn uncovered(&self) -> TextBuf {
        text!(
            "The tracks that were given do not cover {km2} km² of this region, so its hazard is \
             unknown there.",
            "Las trayectorias proporcionadas no cubren {km2} km² de esta región, así que allí su \
             peligro se desconoce.",
            km2 = typeset(self.no_data_km2),
        )
    }

    fn introduction(&self) -> TextBuf {
        text!(
            "From the tropical cyclones of {first} to {last}, and what was left of them; winter \
             storms are not assessed, and outside the tropics they may be far stronger. The \
             cyclone wind is the one that a place can expect from a cyclone once in {years} \
             years, and it reaches {highest:.0} m/s in this region. It is not the worst case, \
             which is the strongest wind of any cyclone within {radius} km, and reaches \
             {worst:.0} m/s. All are 10-minute means at 10 m over open water, and 0 stands for \
             less than 16 m/s.",
            "A partir de los ciclones tropicales de {first} a {last} y de sus remanentes; no se \
             evalúan las tormentas de invierno, que fuera de los trópicos pueden ser mucho más \
             fuertes. El viento ciclónico es el que un lugar puede esperar de un ciclón una vez \
             cada {years} años, y llega a {highest:.0} m/s en esta región. No es el peor caso, \
             que es el viento más fuerte de cualquier ciclón a menos de {radius} km, y llega a \
             {worst:.0} m/s. Todos son medias de 10 minutos a 10 m sobre mar abierto, y 0 \
             significa menos de 16 m/s.",
            first = self.first_year,
            last = self.last_year,
            years = self.return_period_years,
            highest = self.highest_wind_m_s.unwrap_or(0.0),
            radius = self.pool_radius_km,
            worst = self.highest_max_wind_m_s.unwrap_or(0.0),
        )
    }
}

impl Report<'_> {
    pub(super) fn cyclone_section(&self) -> Markup {
        let language = self.language;
        let Some(cyclones) = &self.summary.cyclones else {
            return html! {};
        };
        html! {
            (self.heading(&CYCLONES))
            @if cyclones.has_map() {
                p { (cyclones.introduction().get(language)) }
                @if cyclones.no_data_km2 > 0.0 {
                    p.caution { (cyclones.uncovered().get(language)) }
                }
                (self.maps(RESOURCE_FOLDER, Raster::is_cyclone_wind))
                (self.cyclones_at_best_sites(cyclones))
                (self.cyclones_at_ports(cyclones))
                (self.turbine_classes(cyclones))
                p.caution { (LIMITS.get(language)) }
            } @else {
                p { (cyclones.without_hazard().get(language)) }
            }
        }
    }

    fn cyclones_at_best_sites(&self, cyclones: &CycloneSummary) -> Markup {
        let mut rows = Vec::new();
        let mut accounts = Vec::new();
        for plant in &self.summary.plants {
            let Some(site) = plant.sites.first() else {
                continue;
            };
            let title = plant.title(self.language);
            let storm = &cyclones.plants[&plant.name].strongest_storm_at_best_site;
            accounts.push((title.clone(), self.account(cyclones, site, storm.as_ref())));

            let rate = site.record.figure(&HURRICANE_RATE);
            rows.push([
                title,
                self.position(site),
                typeset_or_blank(site.record.figure(&WIND)),
                typeset_or_blank(site.record.figure(&MAX_WIND)),
                rate.map_or(String::new(), |rate| rounded(rate, 2, "")),
            ]);
        }

        html! {
            @if !rows.is_empty() {
                h3 { (AT_BEST_SITES.get(self.language)) }
                ul {
                    @for (title, account) in accounts {
                        li { strong { (title) } " " (account.get(self.language)) }
                    }
                }
                (self.table(&SITE_COLUMNS, &rows))
            }
        }
    }

    /// What a site must expect, and what it has seen.
    fn account(
        &self,
        cyclones: &CycloneSummary,
        site: &Site,
        storm: Option<&StormAtPlace>,
    ) -> TextBuf {
        let place = self.place_of(site);
        let figure = |layer| site.record.figure(layer);
        let (Some(wind), Some(worst)) = (figure(&WIND), figure(&MAX_WIND)) else {
            return text!(
                "{place}, the tracks that were given do not cover the site.",
                "{place}, las trayectorias proporcionadas no cubren el sitio.",
                place,
            );
        };

        let expected = text!(
            "{place}, the {years}-year cyclone wind is {wind}, and the worst case {worst}.",
            "{place}, el viento ciclónico de {years} años es de {wind}, y el peor caso, de \
             {worst}.",
            place,
            years = cyclones.return_period_years,
            wind = speed(wind),
            worst = speed(worst),
        );
        let seen = match storm {
            Some(storm) => text!(
                "The strongest cyclone at the site itself was {name}, on {day}, with {peak:.0} \
                 m/s.",
                "El ciclón más fuerte en el propio sitio fue {name}, el {day}, con \
                 {peak:.0} m/s.",
                name = name_of(storm),
                day = day(storm.date),
                peak = storm.peak_m_s,
            ),
            None => text!(
                "No cyclone has reached storm force at the site itself since {year}.",
                "Ningún ciclón ha alcanzado fuerza de tormenta en el propio sitio desde {year}.",
                year = cyclones.first_year,
            ),
        };
        TextBuf::join(&[expected, seen], " ")
    }

    /// The opening of a sentence about a site, which names its port if that is near.
    fn place_of(&self, site: &Site) -> TextBuf {
        if let Some(port) = site.record.nearest_port()
            && let Some(km) = site.record.figure(&DISTANCE_TO_PORT)
            && km <= MAX_PORT_KM
        {
            return text!(
                "At {km:.0} km from {port}",
                "A {km:.0} km de {port}",
                km,
                port
            );
        }
        text!(
            "At {position}",
            "En {position}",
            position = self.position(site)
        )
    }

    fn turbine_classes(&self, cyclones: &CycloneSummary) -> Markup {
        let mut findings = Vec::new();
        for plant in &self.summary.plants {
            if let Some(finding) = class_shares(cyclones, plant) {
                findings.push((plant.title(self.language), finding));
            }
        }
        html! {
            @if !findings.is_empty() {
                h3 { (TURBINE_CLASSES.get(self.language)) }
                p { (WHAT_CLASSES_MEAN.get(self.language)) }
                ul {
                    @for (title, finding) in findings {
                        li { strong { (title) } " " (finding.get(self.language)) }
                    }
                }
            }
        }
    }

    /// The note under a table of `sites`, if any of them is marked.
    pub(super) fn cyclone_note<'a>(&self, mut sites: impl Iterator<Item = &'a Site>) -> Markup {
        let cyclones = self.summary.cyclones.as_ref();
        let Some(cyclones) = cyclones.filter(|_| sites.any(is_marked)) else {
            return html! {};
        };
        let note = text!(
            "The {years}-year cyclone wind is above {limit} m/s, which is hurricane force.",
            "El viento ciclónico de {years} años supera los {limit} m/s, que es fuerza de huracán.",
            years = cyclones.return_period_years,
            limit = MARKED_ABOVE_M_S,
        );
        html! {
            p.soft {
                (MARK) " " (note.get(self.language)) " "
                (super::link(CYCLONES.id, CYCLONES.title.get(self.language)))
            }
        }
    }

    /// The item of the list of credits for the built-in tracks, if the run has used them.
    pub(super) fn cyclone_credit(&self) -> Markup {
        let cyclones = self.summary.cyclones.as_ref();
        html! {
            @if cyclones.is_some_and(|it| it.built_in_tracks) {
                li { (CREDIT.get(self.language)) }
            }
        }
    }
}

fn is_marked(site: &Site) -> bool {
    site.record.figure(&WIND) > Some(MARKED_ABOVE_M_S)
}

/// A site's rank, with a mark before it if the site must expect hurricanes.
pub(super) fn marked_rank(site: &Site) -> String {
    if is_marked(site) {
        format!("{MARK} {}", site.rank)
    } else {
        site.rank.to_string()
    }
}

/// How much of a wind plant's feasible area needs more than an ordinary turbine.
fn class_shares(cyclones: &CycloneSummary, plant: &PlantSummary) -> Option<TextBuf> {
    let areas_km2 = &cyclones.plants[&plant.name].feasible_km2_by_class;
    if plant.feasible_km2 == 0.0 {
        return None;
    }
    let percent = |km2: f64| PERCENT_PER_UNIT * km2 / plant.feasible_km2;
    let tropical = percent(*areas_km2.get(TROPICAL_CLASS)?);
    let special = percent(*areas_km2.get(SPECIAL_CLASS)?);
    let mut sentences = vec![text!(
        "{both:.1} % of the feasible area needs class T or S: {tropical:.1} % T, and \
         {special:.1} % S.",
        "El {both:.1} % del área factible requiere clase T o S: el {tropical:.1} %, T, y el \
         {special:.1} %, S.",
        both = tropical + special,
        tropical,
        special,
    )];

    let unknown_km2 = plant.feasible_km2 - areas_km2.values().sum::<f64>();
    if unknown_km2 > NEGLIGIBLE_SHARE * plant.feasible_km2 {
        sentences.push(text!(
            "The class is unknown in another {unknown:.1} %, which the tracks do not cover.",
            "La clase se desconoce en otro {unknown:.1} %, que las trayectorias no cubren.",
            unknown = percent(unknown_km2),
        ));
    }
    Some(TextBuf::join(&sentences, " "))
}

/// A wind of the layers in words. They hold no wind under storm force, which is about 16 m/s.
fn speed(wind_m_s: f64) -> TextBuf {
    const LEAST_M_S: f64 = 16.0;
    if wind_m_s < LEAST_M_S {
        text!(
            "under {least} m/s",
            "menos de {least} m/s",
            least = LEAST_M_S
        )
    } else {
        TextBuf::verbatim(&format!("{wind_m_s:.0} m/s"))
    }
}
