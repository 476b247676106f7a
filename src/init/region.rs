//! The table `[region]` of a draft.

use super::download::Candidate;
use super::draft::Drafter;
use super::entries::{boundary_lines, guesses, layer_keys};
use super::pipeline_text::{Section, quoted};
use crate::atlas::Country;
use crate::error::Result;
use crate::grid::Bounds;
use crate::input::kinds::BOUNDARY;

/// The region is cut down to the other inputs if the bathymetry exceeds their area by this factor.
const MAX_BATHYMETRY_AREA_RATIO: f64 = 4.0;
/// A `bbox` is rounded outward to tenths of a degree.
const BBOX_STEPS_PER_DEGREE: f64 = 10.0;
/// The fields in which Marine Regions, Natural Earth and GADM give a country's three-letter code.
const CODE_FIELDS: [&str; 5] = ["iso_ter1", "iso3", "adm0_a3", "iso_a3", "gid_0"];
/// The fields in which such files give its two-letter code.
const SHORT_CODE_FIELDS: [&str; 2] = ["iso2", "iso_a2"];

impl Drafter<'_> {
    /// Adds the best grounded boundary, and returns whether there is one.
    ///
    /// Of a file of many countries, it takes the features that have the code of `country`.
    pub(super) fn add_boundary(&mut self, country: Option<&Country>) -> bool {
        let mut candidates = self.layers_for(BOUNDARY.key);
        while let Some(first) = candidates.first() {
            let of_country = country.and_then(|country| country_boundary_lines(first, country));
            let lines = of_country
                .into_iter()
                .flatten()
                .find(|line| self.pipeline.check_with(Section::Region, line).is_ok())
                .unwrap_or_else(|| boundary_lines(first));
            if self.pipeline.try_add(Section::Region, &lines) {
                self.keep_first(Section::Region, BOUNDARY.key, &mut candidates);
                self.guesses.extend(guesses(BOUNDARY.key, &candidates));
                return true;
            }
            candidates.remove(0);
        }
        false
    }

    /// Adds a boundary if there is one, and a `bbox`, which is a comment unless it saves much.
    pub(super) fn add_region(&mut self) -> Result<()> {
        let has_boundary = self.add_boundary(None);
        let region = self.pipeline.check()?;
        let line = if !has_boundary
            && let Some(covered) = self.covered_part(region)
            && MAX_BATHYMETRY_AREA_RATIO * covered.area_deg2() < region.area_deg2()
        {
            format!("{}: where the other inputs have data\n", bbox_line(covered))
        } else {
            format!("# {}\n", bbox_line(region))
        };
        self.pipeline.add(Section::Region, &line);
        Ok(())
    }

    /// The box around the parts of `region` in which the inputs have data.
    fn covered_part(&self, region: Bounds) -> Option<Bounds> {
        let extents = self.input_extents.iter();
        let parts = extents.filter_map(|&extent| region.intersection(extent));
        parts.reduce(|hull, part| hull.hull(part.beside(&hull)))
    }
}

/// The entries of a boundary that could choose one country, if its layer has several features.
/// There is one for each field that holds codes.
fn country_boundary_lines(candidate: &Candidate, country: &Country) -> Option<Vec<String>> {
    let layer = candidate.layer?.summary()?;
    let mut lines = Vec::new();
    for field in layer.fields.as_ref().filter(|_| layer.features > 1)? {
        let code = match field.to_lowercase().as_str() {
            name if CODE_FIELDS.contains(&name) => &country.iso3,
            name if SHORT_CODE_FIELDS.contains(&name) => &country.iso2,
            _ => continue,
        };
        let mut keys = layer_keys(candidate);
        keys.push(format!(
            "where = {}",
            quoted(&format!("{field} = '{code}'"))
        ));
        lines.push(format!("boundary = {{ {} }}\n", keys.join(", ")));
    }
    Some(lines)
}

/// The setting `bbox` for `bounds`, without an end of line.
pub(super) fn bbox_line(bounds: Bounds) -> String {
    let bounds = bounds.beside(&Bounds::point(0.0, 0.0));
    let corners = [
        rounded_down(bounds.west),
        rounded_down(bounds.south),
        rounded_up(bounds.east),
        rounded_up(bounds.north),
    ];
    format!("bbox = {corners:?}  # west, south, east, north")
}

fn rounded_down(degrees: f64) -> f64 {
    (degrees * BBOX_STEPS_PER_DEGREE).floor() / BBOX_STEPS_PER_DEGREE
}

fn rounded_up(degrees: f64) -> f64 {
    (degrees * BBOX_STEPS_PER_DEGREE).ceil() / BBOX_STEPS_PER_DEGREE
}
