//! The role of each vector layer, once it has been laid over the bathymetry.

use super::download::{Candidate, Download};
use crate::input::Bathymetry;
use crate::input::inspect::{Evidence, Footprint, LayerDescription, Role, Verdict};
use crate::input::kinds::{BOUNDARY, COASTLINE};

const MOST: f64 = 0.5;
/// Polygons that only a hint speaks for are land if no more of them than this lies over the sea.
const MAX_SEA_UNDER_HINTED_LAND: f64 = 0.2;
/// A coarse bathymetry and a fine shore differ by less than the rest.
const NEARLY_ALL: f64 = 0.95;

/// One layer of a download, and what it is taken for.
pub(super) struct JudgedLayer<'a> {
    pub(super) file: &'a Download,
    pub(super) layer: &'a LayerDescription,
    /// Its role, or else the reason why it has none.
    pub(super) role: Result<Guess, String>,
}

pub(super) struct Guess {
    pub(super) key: &'static str,
    pub(super) evidence: Evidence,
    ground: String,
}

/// What the layers are compared with.
pub(super) struct Scene {
    pub(super) bathymetry: Bathymetry,
    /// Whether the pipeline has an input for plants at sea.
    pub(super) is_at_sea: bool,
}

impl<'a> JudgedLayer<'a> {
    pub(super) fn new(file: &'a Download, layer: &'a LayerDescription, scene: &Scene) -> Self {
        let footprint = || layer.footprint(&file.location, &scene.bathymetry);
        let role = match &layer.verdict {
            Verdict::InDoubt(reason) => Err(reason.clone()),
            Verdict::Unknown => by_outline(footprint()),
            Verdict::Fits(role) => {
                let doubt = if role.key == COASTLINE.key {
                    footprint().and_then(|footprint| doubt_of_land(role, &footprint))
                } else if role.key == BOUNDARY.key && scene.is_at_sea {
                    footprint().and_then(|footprint| doubt_of_sea(&footprint))
                } else {
                    None
                };
                unless_doubted(role, doubt)
            }
        };
        Self { file, layer, role }
    }

    /// The layer as the input `key`, if that is its role.
    pub(super) fn candidate_for(&self, key: &str) -> Option<Candidate<'a>> {
        let guess = self.role.as_ref().ok().filter(|guess| guess.key == key)?;
        Some(Candidate {
            files: vec![self.file],
            layer: Some(self.layer),
            ground: guess.ground.clone(),
        })
    }
}

fn unless_doubted(role: &Role, doubt: Option<String>) -> Result<Guess, String> {
    match doubt {
        Some(doubt) => Err(format!(
            "{}, which suggests `{}`, but {doubt}",
            role.ground, role.key
        )),
        None => Ok(Guess {
            key: role.key,
            evidence: role.evidence,
            ground: role.ground.clone(),
        }),
    }
}

/// Polygons that say nothing of themselves are land if they match the bathymetry's.
fn by_outline(footprint: Option<Footprint>) -> Result<Guess, String> {
    let matches_land = footprint.is_some_and(|footprint| {
        footprint.over_land >= Some(NEARLY_ALL) && footprint.land_covered >= Some(NEARLY_ALL)
    });
    if !matches_land {
        return Err("neither its fields nor its name say what it is for".to_owned());
    }
    Ok(Guess {
        key: COASTLINE.key,
        evidence: Evidence::Hint,
        ground: "its polygons match the bathymetry's land".to_owned(),
    })
}

fn doubt_of_land(role: &Role, footprint: &Footprint) -> Option<String> {
    let is_hinted = role.evidence == Evidence::Hint;
    let max_over_sea = if is_hinted {
        MAX_SEA_UNDER_HINTED_LAND
    } else {
        MOST
    };
    if let Some(share) = footprint.over_sea
        && share > max_over_sea
    {
        let percent = 100.0 * share;
        return Some(format!(
            "{percent:.0} % of it lies over the bathymetry's sea"
        ));
    }
    // A district or an estate may have such a word in its name too.
    if is_hinted
        && let Some(share) = footprint.land_covered
        && share < MOST
    {
        let percent = 100.0 * share;
        return Some(format!(
            "it covers only {percent:.0} % of the bathymetry's land"
        ));
    }
    None
}

fn doubt_of_sea(footprint: &Footprint) -> Option<String> {
    let share = footprint.over_land.filter(|&share| share >= NEARLY_ALL)?;
    let percent = 100.0 * share;
    Some(format!(
        "{percent:.0} % of it lies over the bathymetry's land, and the plants would be at sea"
    ))
}
