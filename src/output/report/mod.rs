//! `report.html`: one file that works offline, with the findings first.

mod areas;
mod basis;
mod chart;
mod cyclones;
mod findings;
mod map;
mod page;
mod plant;
mod site_charts;
mod storms;
mod supply;
mod table;

use cyclones::CYCLONES;
pub(crate) use map::{BaseMap, MapSheet};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{RESOURCE_FOLDER, Raster, Site, Summary, TOP_FOLDER};
use crate::text::figures::typeset;
use crate::text::{Language, Text, text};

/// The value of HTML's `lang` attribute.
const LANGUAGE_TAG: Text = Text::new("en", "es");

/// A part of the report that every run has. The plants' parts come after the findings.
struct ReportSection {
    /// The anchor that links lead to.
    id: &'static str,
    title: Text,
}

const FINDINGS: ReportSection = ReportSection {
    id: "findings",
    title: Text::new("Findings", "Resultados"),
};
const RESOURCE: ReportSection = ReportSection {
    id: "resource",
    title: Text::new("Resource", "Recurso"),
};
const BASIS: ReportSection = ReportSection {
    id: "basis",
    title: Text::new("Assumptions and warnings", "Supuestos y avisos"),
};
const DATA: ReportSection = ReportSection {
    id: "data",
    title: Text::new("Data and credits", "Datos y créditos"),
};

/// A map that has been drawn.
pub(crate) struct Picture<'a> {
    pub(crate) raster: &'a Raster,
    pub(crate) title: String,
    pub(crate) png: Vec<u8>,
}

impl Raster {
    /// Where its map goes in the output folder, if the report has a map of it.
    pub(crate) fn map_path(&self) -> Option<String> {
        let name = self.name;
        match self.folder.as_str() {
            // The first class of the best technology stands for no plant, so it needs a second.
            TOP_FOLDER if self.classes.len() > 1 => Some(format!("maps/{name}.png")),
            _ if !self.is_in_report => None,
            RESOURCE_FOLDER => Some(format!("maps/{name}.png")),
            plant => Some(format!("maps/{plant}_{name}.png")),
        }
    }
}

/// The whole of `report.html`.
pub(crate) fn document(summary: &Summary, pictures: &[Picture], language: Language) -> String {
    let report = Report {
        summary,
        pictures,
        language,
    };
    let document = html! {
        (DOCTYPE)
        html lang=(LANGUAGE_TAG.get(language)) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (summary.name) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { (report.body()) }
        }
    };
    document.into_string()
}

/// What every part of the report is written from. Each part's file adds its own methods.
struct Report<'a> {
    summary: &'a Summary,
    pictures: &'a [Picture<'a>],
    language: Language,
}

impl Report<'_> {
    fn body(&self) -> Markup {
        html! {
            (self.header())
            (self.heading(&FINDINGS))
            (self.findings())
            @for (index, plant) in self.summary.plants.iter().enumerate() {
                (self.plant_section(index, plant))
            }
            (self.cyclone_section())
            (self.heading(&RESOURCE))
            @if let Some(nearshore) = self.summary.nearshore {
                p { (nearshore.sentence().get(self.language)) }
            }
            (self.maps(RESOURCE_FOLDER, |raster| !raster.is_cyclone_wind()))
            (self.heading(&BASIS))
            (self.assumptions_and_warnings())
            (self.heading(&DATA))
            (self.data_and_credits())
        }
    }

    fn header(&self) -> Markup {
        let subtitle = text!(
            "Site screening of {region} km², of which {sea} km² are sea.",
            "Preselección de sitios en {region} km², de los que {sea} km² son mar.",
            region = typeset(self.summary.region_km2),
            sea = typeset(self.summary.sea_km2),
        );
        html! {
            header {
                h1 { (self.summary.name) }
                p.soft { (subtitle.get(self.language)) }
                nav {
                    (link(FINDINGS.id, FINDINGS.title.get(self.language)))
                    @for (index, plant) in self.summary.plants.iter().enumerate() {
                        (link(&plant_anchor(index), &plant.name))
                    }
                    @if self.summary.cyclones.is_some() {
                        (link(CYCLONES.id, CYCLONES.title.get(self.language)))
                    }
                    @for section in [RESOURCE, BASIS, DATA] {
                        (link(section.id, section.title.get(self.language)))
                    }
                }
            }
        }
    }

    fn heading(&self, section: &ReportSection) -> Markup {
        html! { h2 id=(section.id) { (section.title.get(self.language)) } }
    }

    /// The maps of those of a folder's rasters that are `wanted`.
    fn maps(&self, folder: &str, wanted: impl Fn(&Raster) -> bool) -> Markup {
        html! {
            @for picture in self.pictures {
                @if picture.raster.folder == folder && wanted(picture.raster) {
                    figure { img src=(page::data_url(&picture.png)) alt=(picture.title); }
                }
            }
        }
    }

    /// A site's place, as in `12.80° N, 90.50° W`. No line breaks before a hemisphere's letter.
    fn position(&self, site: &Site) -> String {
        const WEST: Text = Text::new("W", "O");
        let north_or_south = if site.lat < 0.0 { "S" } else { "N" };
        let east_or_west = if site.lon < 0.0 {
            WEST.get(self.language)
        } else {
            "E"
        };
        format!(
            "{:.2}°\u{a0}{north_or_south}, {:.2}°\u{a0}{east_or_west}",
            site.lat.abs(),
            site.lon.abs()
        )
    }
}

/// The anchor of the section of the pipeline's plant number `index`.
fn plant_anchor(index: usize) -> String {
    format!("plant-{index}")
}

fn link(anchor: &str, title: &str) -> Markup {
    html! { a href={ "#" (anchor) } { (title) } " " }
}
