//! Why a cell is infeasible.

use serde::{Deserialize, Serialize};

use crate::text::{Message, Text};

/// The code of a feasible cell.
pub(crate) const FEASIBLE: u8 = 1;
pub(crate) const FEASIBLE_COLOUR: [u8; 3] = [0, 158, 115];
/// The code of a cell outside the region.
pub(crate) const OUTSIDE: u8 = 255;
const FIRST_EXCLUSION_CODE: u8 = 100;
/// The exclusions take these colours in turn.
const EXCLUSION_COLOURS: [[u8; 3]; 5] = [
    [136, 34, 85],
    [51, 34, 136],
    [170, 68, 153],
    [102, 17, 0],
    [120, 94, 240],
];

/// Why a cell is rejected. A cell that fails several rules gets the first reason in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    WrongSurface,
    TooShallow,
    TooDeep,
    NoData,
    WeakResource,
    TooFar,
    TooNear,
    TooSteep,
    TooSevere,
    /// One of the pipeline's exclusions, counted from 0.
    Excluded(u8),
    NoNetOutput,
    TooCostly,
    SmallPatch,
}

impl Reason {
    /// Every reason but the exclusions, in the order of their codes.
    pub(crate) const FIXED: [Self; 12] = [
        Self::WrongSurface,
        Self::TooShallow,
        Self::TooDeep,
        Self::NoData,
        Self::WeakResource,
        Self::TooFar,
        Self::TooSteep,
        Self::TooSevere,
        Self::NoNetOutput,
        Self::TooCostly,
        Self::SmallPatch,
        Self::TooNear,
    ];
    /// Exclusions have the codes from 100 to 254.
    pub(crate) const MAX_EXCLUSIONS: usize = 155;

    /// Its value in `feasibility.tif`.
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::WrongSurface => 2,
            Self::TooShallow => 3,
            Self::TooDeep => 4,
            Self::NoData => 5,
            Self::WeakResource => 6,
            Self::TooFar => 7,
            Self::TooSteep => 8,
            Self::TooSevere => 9,
            Self::NoNetOutput => 10,
            Self::TooCostly => 11,
            Self::SmallPatch => 12,
            Self::TooNear => 13,
            Self::Excluded(index) => FIRST_EXCLUSION_CODE + index,
        }
    }

    /// The reason that has this `code`, if any has.
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        if (FIRST_EXCLUSION_CODE..OUTSIDE).contains(&code) {
            return Some(Self::Excluded(code - FIRST_EXCLUSION_CODE));
        }
        Self::FIXED.into_iter().find(|reason| reason.code() == code)
    }

    /// Its name, which for two of the reasons depends on whether the plant stands on land.
    pub(crate) fn name(self, on_land: bool) -> Text {
        match self {
            Self::WrongSurface if on_land => Text::new("sea", "mar"),
            Self::WrongSurface => Text::new("land", "tierra"),
            Self::TooShallow => Text::new("too shallow", "demasiado somero"),
            Self::TooDeep if on_land => Text::new("too low", "demasiado bajo"),
            Self::TooDeep => Text::new("too deep", "demasiado profundo"),
            Self::NoData => Text::new("no data", "sin datos"),
            Self::WeakResource => Text::new("resource too weak", "recurso insuficiente"),
            Self::TooFar => Text::new("too far", "demasiado lejos"),
            Self::TooNear => Text::new("too near the shore", "demasiado cerca de la costa"),
            Self::TooSteep => Text::new("too steep", "pendiente excesiva"),
            Self::TooSevere => Text::new("conditions too severe", "condiciones demasiado severas"),
            Self::NoNetOutput => Text::new("no net output", "sin producción neta"),
            Self::TooCostly => Text::new("too costly", "demasiado caro"),
            Self::SmallPatch => Text::new("patch too small", "zona demasiado pequeña"),
            Self::Excluded(_) => Text::new("excluded", "excluido"),
        }
    }

    /// Its colour on a map. None of the common ones can be taken for a cost, which is drawn over
    /// them from yellow to purple.
    pub(crate) fn colour(self) -> [u8; 3] {
        match self {
            Self::WrongSurface => [230, 226, 216],
            Self::TooShallow => [214, 234, 245],
            Self::TooDeep => [158, 180, 206],
            Self::NoData => [150, 150, 150],
            Self::WeakResource => [244, 199, 171],
            Self::TooFar => [204, 121, 167],
            Self::TooNear => [238, 208, 226],
            Self::TooSteep => [140, 109, 70],
            Self::TooSevere => [213, 94, 0],
            Self::NoNetOutput => [60, 60, 60],
            Self::TooCostly => [230, 159, 0],
            Self::SmallPatch => [170, 205, 180],
            Self::Excluded(index) => {
                EXCLUSION_COLOURS[usize::from(index) % EXCLUSION_COLOURS.len()]
            }
        }
    }
}

/// What a cell can be too far from. If it is too far from several, the first of these counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Destination {
    Shore,
    Port,
    Grid,
}

impl Destination {
    pub(crate) const ALL: [Self; 3] = [Self::Shore, Self::Port, Self::Grid];

    /// The words that follow "too far".
    pub(crate) fn after_too_far(self) -> Text {
        match self {
            Self::Shore => Text::new("from shore", "de la costa"),
            Self::Port => Text::new("from a port", "de un puerto"),
            Self::Grid => Text::new("from the grid", "de la red"),
        }
    }
}

/// A rule that the pipeline adds to a plant's own, as one cell meets it.
#[derive(Debug, Clone)]
pub(crate) struct Ruling {
    pub(crate) reason: Reason,
    /// What a cell that fails it is called.
    pub(crate) name: String,
    pub(crate) message: Message,
    pub(crate) passed: bool,
}
