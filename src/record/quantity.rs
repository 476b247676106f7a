//! The names of the series that a record can hold.

use std::fmt;

use crate::settings::choice;

choice! {
    /// Which of a sea state's periods a variable is.
    pub(crate) enum PeriodKind {
        /// The energy period, m₋₁/m₀.
        #[serde(alias = "energy")]
        Te,
        /// The peak period.
        #[serde(alias = "peak")]
        Tp,
        /// The mean period, m₀/m₁.
        Tm01,
        /// The zero-crossing period, √(m₀/m₂).
        #[serde(alias = "tz")]
        Tm02,
    }
}

/// Where an OTEC plant draws water, with the depth in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Intake {
    Warm(f64),
    Cold(f64),
}

impl Intake {
    pub(crate) fn depth_m(self) -> f64 {
        let (Self::Warm(depth_m) | Self::Cold(depth_m)) = self;
        depth_m
    }
}

/// The height of a wind that is stated for whatever height it is wanted at.
pub(crate) const AT_ANY_HEIGHT: f64 = 0.0;

/// One series of a record, such as the wind speed at 100 m.
///
/// Each module under `resource` declares its own quantities, and says which unit they are in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Quantity {
    name: &'static str,
    qualifier: Qualifier,
}

/// What tells two series of the same name apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Qualifier {
    None,
    /// Metres above the surface.
    Height(f64),
    Intake(Intake),
    Period(PeriodKind),
}

impl Quantity {
    /// The `name` is written in `summary.json`, so it must never change.
    pub(crate) const fn new(name: &'static str) -> Self {
        Self {
            name,
            qualifier: Qualifier::None,
        }
    }

    pub(crate) const fn with(self, qualifier: Qualifier) -> Self {
        Self { qualifier, ..self }
    }

    pub(crate) fn intake(self) -> Option<Intake> {
        match self.qualifier {
            Qualifier::Intake(intake) => Some(intake),
            _ => None,
        }
    }

    pub(crate) fn period_kind(self) -> Option<PeriodKind> {
        match self.qualifier {
            Qualifier::Period(kind) => Some(kind),
            _ => None,
        }
    }

    /// Its height, if it is the quantity that `at_height` makes for that height.
    pub(crate) fn height_as(self, at_height: fn(f64) -> Self) -> Option<f64> {
        match self.qualifier {
            Qualifier::Height(height_m) if at_height(height_m) == self => Some(height_m),
            _ => None,
        }
    }

    /// Whether the two are the same, apart from the intake at which they are taken.
    pub(crate) fn is_like(self, other: Self) -> bool {
        match (self.intake(), other.intake()) {
            (Some(_), Some(_)) => self.name == other.name,
            _ => self == other,
        }
    }

    /// Whether the two are the same, apart from the depth of their intake.
    pub(crate) fn is_at_same_intake(self, other: Self) -> bool {
        match (self.intake(), other.intake()) {
            (Some(Intake::Warm(_)), Some(Intake::Warm(_)))
            | (Some(Intake::Cold(_)), Some(Intake::Cold(_))) => self.name == other.name,
            _ => self == other,
        }
    }
}

/// Writes it as `summary.json` names it, for example `WindSpeed(10.0)`.
impl fmt::Debug for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name;
        match self.qualifier {
            Qualifier::None => f.write_str(name),
            Qualifier::Height(height_m) => write!(f, "{name}({height_m:?})"),
            Qualifier::Intake(intake) => write!(f, "{name}({intake:?})"),
            Qualifier::Period(kind) => write!(f, "{name}({kind:?})"),
        }
    }
}
