//! A wind farm among cyclones: the class of turbine that a cell needs, and the towers it loses.

use serde::{Deserialize, Serialize};

use crate::cell::{Cell, CellOutputs, CycloneHazard, Layer, Reason, layers};
use crate::error::{Result, ensure};
use crate::plant::cyclones::cyclone_hazard_known;
use crate::plant::{Context, PlantResult, Traits};
use crate::settings::{choice, settings};
use crate::text::{Text, messages};

/// The code of a cell whose 50-year wind is under storm force.
const NO_CLASS: u8 = 0;
/// The code of a cell that needs more than any class, and so a special design.
const SPECIAL_CLASS: u8 = 5;

const CLASSES: &[(u8, Text)] = &[
    (NO_CLASS, Text::new("none", "ninguna")),
    (TurbineClass::Three as u8, Text::new("III", "III")),
    (TurbineClass::Two as u8, Text::new("II", "II")),
    (TurbineClass::One as u8, Text::new("I", "I")),
    (TurbineClass::Tropical as u8, Text::new("T", "T")),
    (SPECIAL_CLASS, Text::new("S", "S")),
];

layers!(pub(crate) LAYERS {
    CLASS: "cyclone_class", "", Lower, Classes(CLASSES),
        en: "Weakest IEC class for the 50-year cyclone wind",
        es: "Clase IEC mínima por el viento ciclónico de 50 años";
    HUB_WIND: "cyclone_hub_wind", "m/s", Lower, Heat,
        en: "50-year cyclone wind at the hub",
        es: "Viento ciclónico de 50 años en el buje";
    LOSS: "cyclone_loss", "1/year", Lower, Cost,
        en: "Share of the farm lost to cyclones",
        es: "Fracción del parque que destruyen los ciclones";
});

messages! {
    fn max_cyclone_hub_wind(value: f64, limit: f64) {
        en: "50-year cyclone wind at the hub {value:.1} m/s is at most the class's {limit} m/s",
        es: "el viento ciclónico de 50 años en el buje, {value:.1} m/s, no supera los {limit} m/s \
             de la clase",
    }
}

// The classes of IEC 61400-1:2019, with their codes. This is no doc comment, because that would
// show in the schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize, schemars::JsonSchema)]
pub(in crate::plant) enum TurbineClass {
    #[serde(rename = "III")]
    Three = 1,
    #[serde(rename = "II")]
    Two = 2,
    #[serde(rename = "I")]
    One = 3,
    #[serde(rename = "T")]
    Tropical = 4,
}

impl TurbineClass {
    const WEAKEST_FIRST: [Self; 4] = [Self::Three, Self::Two, Self::One, Self::Tropical];

    /// The 50-year 10-minute wind at the hub that the class is built for.
    fn reference_m_s(self) -> f64 {
        match self {
            Self::Three => 37.5,
            Self::Two => 42.5,
            Self::One => 50.0,
            Self::Tropical => 57.0,
        }
    }

    /// The code of the weakest class that stands a wind at the hub.
    fn code_for(wind_m_s: f64) -> u8 {
        if wind_m_s == 0.0 {
            return NO_CLASS;
        }
        let mut classes = Self::WEAKEST_FIRST.into_iter();
        let weakest = classes.find(|class| class.reference_m_s() >= wind_m_s);
        weakest.map_or(SPECIAL_CLASS, |class| class as u8)
    }
}

choice! {
    pub(in crate::plant) enum CycloneLoss {
        None,
        NoYaw,
        Yaw,
    }
}

settings! {
    pub(in crate::plant) struct WindCycloneSettings {
        /// The turbine's IEC class: III, II, I or T. A cell whose cyclones need more is rejected.
        cyclone_class: Option<TurbineClass> = None,
        /// Add the towers that cyclones buckle to the running cost, for rotors that can or cannot
        /// yaw in the storm.
        cyclone_loss: CycloneLoss = CycloneLoss::None,
    }
}

/// What cyclones mean for one farm.
pub(super) struct FarmCyclones {
    settings: WindCycloneSettings,
    /// A cyclone's wind at the hub over that at 10 m. It is `None` in a run without cyclones.
    hub_factor: Option<f64>,
}

impl FarmCyclones {
    pub(super) fn new(context: &mut Context, hub_height_m: f64) -> Result<Self> {
        let settings: WindCycloneSettings = context.take_on_cyclones()?;
        let layers = context.keys.get("layers").and_then(toml::Value::as_array);
        let mut names = layers.into_iter().flatten().filter_map(toml::Value::as_str);
        ensure(
            settings.cyclone_loss != CycloneLoss::None || !names.any(|name| LOSS.is_called(name)),
            "layers",
            "the layer `cyclone_loss` needs a curve; set `cyclone_loss` to \"no_yaw\" or \"yaw\"",
        )?;

        let of_run = context.registry.cyclones.as_ref();
        Ok(Self {
            settings,
            hub_factor: of_run.map(|cyclones| cyclones.shear_factor(hub_height_m)),
        })
    }

    /// Adds the layers that the farm writes unasked, and withholds those that it cannot fill.
    pub(super) fn declare_layers(&self, traits: &mut Traits) {
        if self.hub_factor.is_none() {
            traits.withheld_layers.extend::<&[&Layer]>(LAYERS);
        } else if self.settings.cyclone_loss == CycloneLoss::None {
            traits.layers.push(&CLASS);
            traits.withheld_layers.push(&LOSS);
        } else {
            traits.layers.extend([&CLASS, &LOSS]);
        }
    }

    /// Writes the class and the loss, and tests the turbine's class.
    #[inline(always)]
    pub(super) fn screen(&self, cell: &Cell, outputs: &mut CellOutputs) {
        let Some(hub_factor) = self.hub_factor else {
            return;
        };
        let class = self.settings.cyclone_class;
        if class.is_some() || self.settings.cyclone_loss != CycloneLoss::None {
            outputs.needs(cell.cyclones(), cyclone_hazard_known);
        }
        let Some(hazard) = cell.cyclones() else {
            return;
        };

        let wind_m_s = hub_factor * hazard.wind_50_years_m_s;
        outputs.set(&HUB_WIND, wind_m_s);
        outputs.set(&CLASS, f64::from(TurbineClass::code_for(wind_m_s)));
        outputs.set(&LOSS, self.loss_per_year(hazard));
        outputs.at_most(
            Reason::TooSevere,
            wind_m_s,
            class.map(TurbineClass::reference_m_s),
            max_cyclone_hub_wind,
        );
    }

    /// Gives the result the share of its capital cost that is lost each year.
    #[inline(always)]
    pub(super) fn with_loss(&self, cell: &Cell, mut result: PlantResult) -> PlantResult {
        if self.settings.cyclone_loss != CycloneLoss::None
            && let Some(share) = cell.cyclones().and_then(|it| self.loss_per_year(it))
        {
            result.loss_share = share;
            result.running_share += share;
        }
        result
    }

    fn loss_per_year(&self, hazard: &CycloneHazard) -> Option<f64> {
        match self.settings.cyclone_loss {
            CycloneLoss::None => None,
            CycloneLoss::NoYaw => Some(hazard.loss_without_yaw),
            CycloneLoss::Yaw => Some(hazard.loss_with_yaw),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rows;

    #[test]
    fn each_reference_site_has_its_class() {
        for row in rows("cyclones/sites.csv") {
            let code = TurbineClass::code_for(row.get("hub150_m_s"));
            assert_eq!(CLASS.to_json(code.into()), row.text("class_150m"));
        }
    }
}
