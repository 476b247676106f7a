//! The layers that only the optimised plant writes.

use crate::cell::layers;
use crate::text::Text;

layers!(pub(super) LAYERS {
    CONFIGURATION: "configuration", "", Neither, Classes(&CONFIGURATIONS),
        en: "Temperatures that the plant is designed for",
        es: "Temperaturas de diseño de la planta";
    DESIGN_WARM: "design_warm", "°C", Higher, Heat,
        en: "Warm temperature of the design",
        es: "Temperatura cálida de diseño";
    DESIGN_COLD: "design_cold", "°C", Lower, Heat,
        en: "Cold temperature of the design",
        es: "Temperatura fría de diseño";
    WARM_DROP: "warm_drop", "K", Neither, Heat,
        en: "Cooling of the warm water",
        es: "Enfriamiento del agua cálida";
    COLD_RISE: "cold_rise", "K", Neither, Heat,
        en: "Heating of the cold water",
        es: "Calentamiento del agua fría";
    NOMINAL_POWER: "delivered_nominal", "kW", Higher, Gain,
        en: "Power ashore at the design point",
        es: "Potencia entregada de diseño";
    AMMONIA_FLOW: "ammonia_flow", "kg/s", Lower, Gain,
        en: "Ammonia flow",
        es: "Flujo de amoniaco";
    PUMPS: "pumps", "kW", Lower, Cost,
        en: "Power of all the pumps",
        es: "Potencia de todas las bombas";
    WARM_DIAMETER: "warm_pipe_diameter", "m", Lower, Gain,
        en: "Diameter of the warm pipes",
        es: "Diámetro de las tuberías cálidas";
    COLD_DIAMETER: "cold_pipe_diameter", "m", Lower, Gain,
        en: "Diameter of the cold pipes",
        es: "Diámetro de las tuberías frías";
    WARM_PAIRS: "warm_pipe_pairs", "", Lower, Cost,
        en: "Pairs of warm pipes",
        es: "Pares de tuberías cálidas";
    COLD_PAIRS: "cold_pipe_pairs", "", Lower, Cost,
        en: "Pairs of cold pipes",
        es: "Pares de tuberías frías";
    PIPE_MASS: "pipe_mass", "kg", Lower, Cost,
        en: "Mass of the pipes",
        es: "Masa de las tuberías";
});

/// The number and name of each configuration, from the most cautious.
pub(super) static CONFIGURATIONS: [(u8, Text); 9] = [
    (
        1,
        Text::new("lowest warm, highest cold", "cálida mínima, fría máxima"),
    ),
    (
        2,
        Text::new("median warm, highest cold", "cálida mediana, fría máxima"),
    ),
    (
        3,
        Text::new("highest warm, highest cold", "cálida máxima, fría máxima"),
    ),
    (
        4,
        Text::new("lowest warm, median cold", "cálida mínima, fría mediana"),
    ),
    (
        5,
        Text::new("median warm, median cold", "cálida mediana, fría mediana"),
    ),
    (
        6,
        Text::new("highest warm, median cold", "cálida máxima, fría mediana"),
    ),
    (
        7,
        Text::new("lowest warm, lowest cold", "cálida mínima, fría mínima"),
    ),
    (
        8,
        Text::new("median warm, lowest cold", "cálida mediana, fría mínima"),
    ),
    (
        9,
        Text::new("highest warm, lowest cold", "cálida máxima, fría mínima"),
    ),
];
