//! The declaration of a result. Rasters, styles, tables and JSON all draw on it.

use crate::error::{Error, Result};
use crate::settings::unknown;
use crate::text::{Text, slug};

/// How a layer is coloured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ramp {
    /// More is better, or just more.
    Gain,
    /// Less is better.
    Cost,
    Depth,
    Heat,
    /// Above and below zero.
    Balance,
    /// A direction in degrees.
    Compass,
    /// Codes, each with its name.
    Classes(&'static [(u8, Text)]),
}

#[derive(Debug)]
pub(crate) struct Layer {
    /// The raster's file stem.
    pub(crate) name: &'static str,
    /// Empty for a fraction, a count or a class.
    pub(crate) unit: &'static str,
    pub(crate) ramp: Ramp,
    pub(crate) title: Text,
}

/// Declares layers, and a list of them all.
macro_rules! layers {
    ($vis:vis $list:ident { $( $id:ident: $name:literal, $unit:literal, $ramp:expr, en: $english:literal, es: $spanish:literal; )* }) => {
        $( $vis static $id: $crate::cell::Layer = {
            use $crate::cell::Ramp::*;
            $crate::cell::Layer { name: $name, unit: $unit, ramp: $ramp, title: $crate::text::Text::new($english, $spanish) }
        }; )*
        $vis static $list: &[&$crate::cell::Layer] = &[$( &$id ),*];
    };
}
pub(crate) use layers;

impl Layer {
    /// Its name in JSON and in tables, which carries its unit: `lcoe_usd_per_mwh`.
    pub(crate) fn key(&self) -> String {
        let unit = self
            .unit
            .replace('/', " per ")
            .replace("°C", "c")
            .replace('°', "deg")
            .replace('%', "pct");
        // The rasters' name for it is the shorter one that analysts use.
        let name = if self.name == "net_power" {
            "net_mean"
        } else {
            self.name
        };
        slug(&format!("{name} {unit}"))
    }

    pub(crate) fn is_among(&self, layers: &[&Layer]) -> bool {
        layers.iter().any(|layer| std::ptr::eq(*layer, self))
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.name == name || self.key() == name
    }

    /// A value as JSON: a class by its name.
    pub(crate) fn to_json(&self, value: f64) -> serde_json::Value {
        match self.ramp {
            Ramp::Classes(classes) => classes
                .iter()
                .find(|class| f64::from(class.0) == value)
                .map(|class| class.1.english())
                .into(),
            _ => value.into(),
        }
    }
}

/// The `usual` layers, and then those of `offered` that are `asked` for by name. `all` asks for
/// every one.
pub(crate) fn choose_layers(
    usual: Vec<&'static Layer>,
    offered: &[&'static Layer],
    asked: &[String],
) -> Result<Vec<&'static Layer>> {
    let mut chosen = usual;
    for name in asked.iter().filter(|name| *name != "feasibility") {
        let found: Vec<_> = offered
            .iter()
            .filter(|layer| name == "all" || layer.is_called(name))
            .collect();
        if found.is_empty() {
            return Err(Error::setting(
                "layers",
                unknown(
                    "layer",
                    name,
                    &offered.iter().map(|layer| layer.name).collect::<Vec<_>>(),
                ),
            ));
        }
        for layer in found {
            if !layer.is_among(&chosen) {
                chosen.push(layer);
            }
        }
    }
    Ok(chosen)
}
