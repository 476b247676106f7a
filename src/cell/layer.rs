//! The declaration of a result. Rasters, styles, tables and JSON all draw on it.

use crate::error::{Error, Result};
use crate::settings::unknown;
use crate::text::{Text, slug};

/// Which values of a layer make a better site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Better {
    Higher,
    Lower,
    /// It only describes the site, as a direction does.
    Neither,
}

/// How a layer is coloured. That says nothing of which values are [`Better`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ramp {
    /// An amount, drawn bright where it is high.
    Gain,
    /// An amount, drawn bright where it is low, whose high tail is cut short.
    Cost,
    /// A depth or a distance.
    Depth,
    /// A temperature or an irradiation.
    Heat,
    /// An amount that may be above or below zero.
    Balance,
    /// A direction in degrees.
    Compass,
    /// Codes, each with its name.
    Classes(&'static [(u8, Text)]),
}

/// One result of a cell. A layer is declared once, as a static, and its address is its identity.
#[derive(Debug)]
pub(crate) struct Layer {
    /// The stem of its raster's file name.
    pub(crate) name: &'static str,
    /// It is empty for a fraction, a count or a class.
    pub(crate) unit: &'static str,
    pub(crate) better: Better,
    pub(crate) ramp: Ramp,
    pub(crate) title: Text,
}

/// Declares layers as statics, and one more static that lists them all.
///
/// ```text
/// layers!(LAYERS {
///     POWER: "wave_power", "kW/m", Higher, Gain,
///         en: "Mean wave power",
///         es: "Potencia media del oleaje";
/// });
/// ```
macro_rules! layers {
    ($vis:vis $list:ident {$(
        $id:ident: $name:literal, $unit:literal, $better:ident, $ramp:expr,
            en: $en:literal, es: $es:literal;
    )*}) => {
        $($vis static $id: $crate::cell::Layer = {
            use $crate::cell::Ramp::*;
            $crate::cell::Layer {
                name: $name,
                unit: $unit,
                better: $crate::cell::Better::$better,
                ramp: $ramp,
                title: $crate::text::Text::new($en, $es),
            }
        };)*
        $vis static $list: &[&$crate::cell::Layer] = &[$(&$id),*];
    };
}
pub(crate) use layers;

impl Layer {
    /// Its name in JSON and in tables, which carries its unit: `lcoe_usd_per_mwh`.
    pub(crate) fn key(&self) -> String {
        let unit = self
            .unit
            .replace("1/", "/")
            .replace('/', " per ")
            .replace("°C", "c")
            .replace('°', "deg")
            .replace('%', "pct");
        // This raster has the name that analysts use, and its key has the one that scripts rely on.
        let name = if self.name == "net_power" {
            "net_mean"
        } else {
            self.name
        };
        slug(&format!("{name} {unit}"))
    }

    #[inline(always)]
    pub(crate) fn is_among(&self, layers: &[&Layer]) -> bool {
        layers.iter().any(|layer| std::ptr::eq(*layer, self))
    }

    /// Whether `name` is its raster's name or its key.
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.name == name || self.key() == name
    }

    /// A value as JSON. A class is written as its name.
    pub(crate) fn to_json(&self, value: f64) -> serde_json::Value {
        let Ramp::Classes(classes) = self.ramp else {
            return value.into();
        };
        let class = classes.iter().find(|(code, _)| f64::from(*code) == value);
        class.map(|(_, name)| name.english()).into()
    }
}

/// The `default` layers, and then those of `offered` that are `asked` for by name.
///
/// The name `all` asks for every layer. `feasibility` is always written, so it adds nothing.
pub(crate) fn choose_layers(
    default: Vec<&'static Layer>,
    offered: &[&'static Layer],
    asked: &[String],
) -> Result<Vec<&'static Layer>> {
    let mut chosen = default;
    for name in asked {
        let mut is_known = name == "feasibility";
        for layer in offered {
            if name == "all" || layer.is_called(name) {
                is_known = true;
                if !layer.is_among(&chosen) {
                    chosen.push(layer);
                }
            }
        }

        if !is_known {
            let valid: Vec<&str> = offered.iter().map(|layer| layer.name).collect();
            return Err(Error::setting("layers", unknown("layer", name, &valid)));
        }
    }
    Ok(chosen)
}
