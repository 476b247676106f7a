//! The CRS that the user states for a table of points.

use std::ops::RangeInclusive;

use geo::Coord;

use super::headings::words;
use crate::error::{Error, Result};
use crate::grid::LonLat;
use crate::grid::projection::Projection;
use crate::table::Table;
use crate::text::slug;

const UTM_ZONES: RangeInclusive<u32> = 1..=60;
const UTM_ZONE_WIDTH_DEG: f64 = 6.0;
/// The easting of a UTM zone's central meridian.
const UTM_FALSE_EASTING_M: f64 = 500_000.0;
/// The EPSG code of a UTM zone on WGS 84 is its number added to one of these.
const UTM_NORTH_EPSG: u32 = 32_600;
const UTM_SOUTH_EPSG: u32 = 32_700;

pub(super) enum StatedCrs {
    Whole(Projection),
    /// UTM in one hemisphere, with each row's zone in a column.
    UtmByRow {
        base_epsg: u32,
    },
}

impl StatedCrs {
    /// Reads a code such as `EPSG:32614`, a PROJ string, WKT, `UTM 14N` or `UTM north`.
    pub(super) fn parse(stated: &str) -> Result<Self> {
        let stated = stated.trim();
        // PROJ would take any other words for part of a name, and pick some CRS that has them.
        let crs = if stated.contains([':', '=', '[']) {
            Some(Self::Whole(Projection::new(stated)))
        } else if let Ok(code) = stated.parse() {
            Some(Self::Whole(of_epsg(code)))
        } else {
            Self::utm(stated)
        };

        match crs {
            Some(Self::Whole(projection)) if projection.with(|_| ()).is_err() => {
                Err(unknown_crs(stated))
            }
            Some(crs) => Ok(crs),
            None => Err(unknown_crs(stated)),
        }
    }

    fn utm(stated: &str) -> Option<Self> {
        let plain = slug(stated).replace("zone", "").replace("zona", "");
        let plain = plain.replace('_', "").replace("wgs84", "");
        let rest = plain.strip_prefix("utm")?;
        let hemisphere = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let base_epsg = match hemisphere {
            "n" | "north" | "norte" => UTM_NORTH_EPSG,
            "s" | "south" | "sur" => UTM_SOUTH_EPSG,
            _ => return None,
        };
        if hemisphere == rest {
            return Some(Self::UtmByRow { base_epsg });
        }
        Some(Self::Whole(of_epsg(base_epsg + zone_number(rest)?)))
    }

    /// Whether its coordinates are lengths. A change of datum alone moves a place by far less than
    /// a degree.
    pub(super) fn is_projected(&self) -> Result<bool> {
        const PROBE: Coord = Coord { x: 10.0, y: 20.0 };

        let Self::Whole(projection) = self else {
            return Ok(true);
        };
        let moved = projection.with(|projector| projector.project(PROBE.x, PROBE.y))?;
        Ok(!moved.is_some_and(|moved| (moved.y - PROBE.y).abs() < 1.0))
    }

    /// The place of the coordinates in a `row`, if they have one.
    pub(super) fn place(&self, zone: Option<u32>, stored: Coord) -> Result<Option<LonLat>> {
        let projection = match (self, zone) {
            (Self::Whole(projection), _) => projection.clone(),
            (Self::UtmByRow { base_epsg }, Some(zone)) => of_epsg(base_epsg + zone),
            (Self::UtmByRow { .. }, None) => return Ok(None),
        };
        projection.with(|projector| projector.unproject(stored.x, stored.y))
    }

    /// Each row's UTM zone, where the table gives one. It fails if they contradict this CRS.
    pub(super) fn zones(&self, table: &Table) -> Result<Vec<Option<u32>>> {
        let column = zone_column(table);
        let mut zones = Vec::new();
        for row in 0..table.len() {
            zones.push(column.and_then(|column| zone_number(table.text(row, column))));
        }

        let Some(column) = column else {
            if let Self::UtmByRow { .. } = self {
                return Err(table.error(
                    "has no column `utm_zone`. Add it, or state one zone, such as \"UTM 14N\"",
                ));
            }
            return Ok(zones);
        };
        let Some(stated) = self.utm_zone()? else {
            return Ok(zones);
        };

        // A column that is called only `zone` may number anything.
        let heading = &table.header()[column];
        let is_of_utm = names_utm(heading) || zones.contains(&Some(stated));
        let differs = |zone: &Option<u32>| zone.is_some_and(|zone| zone != stated);
        if is_of_utm && let Some(row) = zones.iter().position(differs) {
            let fault = format!(
                "has `{}` under `{heading}`, but the stated CRS is UTM zone {stated}. To take each \
                 row's zone from that column, state \"UTM north\" or \"UTM south\"",
                table.text(row, column)
            );
            return Err(table.row_error(row, &fault));
        }
        Ok(zones)
    }

    /// The UTM zone that this CRS is, on any datum, going by its central meridian.
    fn utm_zone(&self) -> Result<Option<u32>> {
        /// A change of datum moves the meridian by less than this share of a zone.
        const TOLERANCE: f64 = 0.002;
        const ON_MERIDIAN: Coord = Coord {
            x: UTM_FALSE_EASTING_M,
            y: 5e6,
        };

        let Some(place) = self.place(None, ON_MERIDIAN)? else {
            return Ok(None);
        };
        let zone = (place.lon + 180.0) / UTM_ZONE_WIDTH_DEG + 0.5;
        let is_whole = (zone - zone.round()).abs() < TOLERANCE;
        Ok(is_whole.then_some(zone.round() as u32))
    }
}

fn of_epsg(code: u32) -> Projection {
    Projection::new(&format!("EPSG:{code}"))
}

fn unknown_crs(stated: &str) -> Error {
    let message = format!(
        "`{stated}` is not a known CRS. Give a code such as \"EPSG:32614\", or a zone and its \
         hemisphere such as \"UTM 14N\""
    );
    Error::setting("crs", message)
}

/// The number of a zone such as `14`, `14N` or `14 Q`.
fn zone_number(text: &str) -> Option<u32> {
    let digits = text.trim_end_matches(char::is_alphabetic).trim();
    digits.parse().ok().filter(|zone| UTM_ZONES.contains(zone))
}

fn names_utm(heading: &str) -> bool {
    let words = words(heading);
    words.iter().any(|word| word == "utm" || word == "huso")
}

/// The column of UTM zones. One that says so is preferred to one that is only called `zone`.
fn zone_column(table: &Table) -> Option<usize> {
    const WORDS: [&str; 4] = ["zone", "zona", "huso", "utm"];

    let mut columns = Vec::new();
    for (column, heading) in table.header().iter().enumerate() {
        let words = words(heading);
        if words.iter().all(|word| WORDS.contains(&word.as_str())) {
            columns.push((!names_utm(heading), column));
        }
    }
    columns.into_iter().min().map(|(_, column)| column)
}
