//! The countries and territories of ISO 3166-1, with Kosovo and Clipperton Island.

use std::sync::LazyLock;

use geo::MultiPolygon;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::names;
use super::shapes::{LAND, Shape, ZONES};
use crate::error::Result;
use crate::grid::Bounds;
use crate::text::Language;

/// They are in the order of their two-letter codes.
static COUNTRIES: LazyLock<Vec<Country>> =
    LazyLock::new(|| rows(include_str!("../../grids/atlas/countries.csv")));

/// The rows of one of the atlas's tables.
pub(super) fn rows<Row: DeserializeOwned>(table: &str) -> Vec<Row> {
    csv::Reader::from_reader(table.as_bytes())
        .deserialize()
        .map(|row| row.expect("the atlas's tables are whole"))
        .collect()
}

/// A country, or a territory that has a code of its own.
#[derive(Debug, PartialEq, Eq, Deserialize)]
pub(crate) struct Country {
    pub(crate) iso2: String,
    pub(crate) iso3: String,
    /// The two-letter code of the state that administers a territory.
    state: Option<String>,
    english: String,
    spanish: String,
    other_names: String,
    parts: String,
}

impl Country {
    /// The country that `text` names in English or Spanish, or by its ISO code.
    ///
    /// A slip or a name that several share is an error, which gives the likely countries.
    pub(crate) fn find(text: &str) -> Result<&'static Self> {
        names::find(text)
    }

    pub(crate) fn all() -> &'static [Self] {
        &COUNTRIES
    }

    pub(super) fn with_iso2(code: &str) -> Option<&'static Self> {
        let found = COUNTRIES.binary_search_by(|country| country.iso2.as_str().cmp(code));
        found.ok().map(|index| &COUNTRIES[index])
    }

    pub(crate) fn name(&self, language: Language) -> &str {
        match language {
            Language::En => &self.english,
            Language::Es => &self.spanish,
        }
    }

    /// Every name by which the country is known. Another country may share one.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let usual = [self.english.as_str(), self.spanish.as_str()];
        usual
            .into_iter()
            .chain(self.other_names.split_terminator(';'))
    }

    /// The names of some parts of the country that people may take for countries.
    pub(super) fn parts(&self) -> impl Iterator<Item = &str> {
        self.parts.split_terminator(';')
    }

    /// Whether it lies on the sea or on the Caspian.
    pub(crate) fn has_coast(&self) -> bool {
        self.stored_zone().is_some()
    }

    /// The territories that this state administers, which are no part of its land or zone here.
    pub(crate) fn territories(&self) -> Vec<&'static Self> {
        Self::all()
            .iter()
            .filter(|other| other.state.as_ref() == Some(&self.iso2))
            .collect()
    }

    /// The land, and the sea within 200 nautical miles whose nearest coast is this country's.
    ///
    /// It is split at 180°, and is no legal boundary.
    pub(crate) fn zone(&self) -> MultiPolygon {
        match self.stored_zone() {
            Some(zone) => MultiPolygon(zone.polygons()),
            None => self.land(),
        }
    }

    /// The land with its lakes, split at 180°.
    pub(crate) fn land(&self) -> MultiPolygon {
        self.stored_land().flat_map(Shape::polygons).collect()
    }

    /// The narrowest box around the zone.
    pub(crate) fn bounds(&self) -> Bounds {
        if let Some(zone) = self.stored_zone() {
            return zone.bounds();
        }
        // No country without a coast crosses 180°.
        self.stored_land()
            .map(Shape::bounds)
            .reduce(Bounds::hull)
            .expect("every country has land")
    }

    fn stored_zone(&self) -> Option<&'static Shape<'static>> {
        ZONES.iter().find(|zone| zone.iso2 == self.iso2)
    }

    fn stored_land(&self) -> impl Iterator<Item = &'static Shape<'static>> {
        LAND.iter().filter(|shape| shape.iso2 == self.iso2)
    }
}
