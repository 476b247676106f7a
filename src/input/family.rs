//! The quantities that a fill sets to zero together, while weather seldom does.

use crate::record::Quantity;
use crate::resource::atmosphere::AIR_TEMPERATURE;
use crate::resource::solar::{DIRECT_HORIZONTAL, DIRECT_NORMAL, GLOBAL_HORIZONTAL};
use crate::resource::thermal::sea_temperature;
use crate::resource::wave::WAVE_HEIGHT;
use crate::resource::wind::{weibull_scale, wind_east, wind_north, wind_speed};

/// No weather is exactly zero at this many steps, but for the night.
pub(crate) const CONVINCING_STEPS: usize = 6;
/// A node with values at a smaller share of the steps is not used, and may hold one ship's calm.
pub(crate) const MIN_RECORDED_SHARE: f64 = 0.8;

/// Quantities that are judged together, by the largest of their magnitudes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Waves,
    /// The wind at one height, in metres, since each height may have files of its own.
    Wind(f64),
    Sunshine,
    Air,
    /// The sea's temperature at one intake, since a fill may lie only below the sea floor.
    Water(Quantity),
}

impl Family {
    /// Sorts `quantities` into their families, and leaves out those that have none.
    pub(crate) fn group(quantities: &[Quantity]) -> Vec<(Self, Vec<Quantity>)> {
        let mut families: Vec<(Self, Vec<Quantity>)> = Vec::new();
        for &quantity in quantities {
            let Some(family) = Self::of(quantity) else {
                continue;
            };
            match families.iter_mut().find(|(other, _)| *other == family) {
                Some((_, members)) if members.contains(&quantity) => {}
                Some((_, members)) => members.push(quantity),
                None => families.push((family, vec![quantity])),
            }
        }
        families
    }

    fn of(quantity: Quantity) -> Option<Self> {
        let winds = [wind_east, wind_north, wind_speed, weibull_scale];
        if quantity == WAVE_HEIGHT {
            Some(Self::Waves)
        } else if let Some(height_m) = winds.iter().find_map(|&wind| quantity.height_as(wind)) {
            Some(Self::Wind(height_m))
        } else if [GLOBAL_HORIZONTAL, DIRECT_HORIZONTAL, DIRECT_NORMAL].contains(&quantity) {
            Some(Self::Sunshine)
        } else if quantity == AIR_TEMPERATURE {
            Some(Self::Air)
        } else {
            let is_water = quantity == sea_temperature(quantity.intake()?);
            is_water.then_some(Self::Water(quantity))
        }
    }

    /// A field that truly comes down to zero passes through values below this on its way.
    ///
    /// The limits for wind and temperature take in 1, which is the next value after 0 in a record
    /// of whole numbers.
    pub(crate) fn faint(self) -> f32 {
        match self {
            Self::Waves => 0.2,
            Self::Wind(_) => 1.5,
            Self::Sunshine => 20.0,
            Self::Air => 2.5,
            Self::Water(_) => 1.05,
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Waves => "wave height".to_owned(),
            Self::Wind(_) => "wind".to_owned(),
            Self::Sunshine => "radiation".to_owned(),
            Self::Air => "air temperature".to_owned(),
            Self::Water(quantity) => {
                let depth_m = quantity.intake().map_or(0.0, |intake| intake.depth_m());
                format!("sea temperature at {depth_m} m")
            }
        }
    }
}
