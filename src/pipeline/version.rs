//! The versions of the pipeline format, and all that differs between them.
//!
//! Every key works in every version. A later version only has better defaults, which would change
//! a stored study if it were given them unasked.

use crate::plant::SitingDefaults;
use crate::resource::wave::nearshore::NearshoreMode;

/// What a pipeline's `version` stands for.
pub(crate) struct Version {
    pub(crate) number: u32,
    pub(crate) siting: &'static SitingDefaults,
    /// Whether the plants of one technology are one class of `best_technology.tif`.
    pub(crate) joins_technologies: bool,
    /// Whether a run maps the hazard of cyclones even without a `[cyclones]` table.
    pub(crate) maps_cyclones: bool,
    /// What `resource.nearshore` is unless the pipeline sets it.
    pub(crate) nearshore: NearshoreMode,
}

/// Every version, from the oldest.
pub(crate) static VERSIONS: [Version; 2] = [
    Version {
        number: 1,
        siting: &SitingDefaults::NONE,
        joins_technologies: false,
        maps_cyclones: false,
        nearshore: NearshoreMode::Off,
    },
    Version {
        number: 2,
        siting: &SitingDefaults::REALISTIC,
        joins_technologies: true,
        maps_cyclones: true,
        nearshore: NearshoreMode::Auto,
    },
];

impl Version {
    /// The one that new pipelines are written in.
    pub(crate) fn latest() -> &'static Self {
        &VERSIONS[VERSIONS.len() - 1]
    }

    pub(super) fn numbered(number: i64) -> Option<&'static Self> {
        let mut versions = VERSIONS.iter();
        versions.find(|version| i64::from(version.number) == number)
    }
}
