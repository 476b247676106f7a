//! The layers that only a wind farm writes.

use super::network::Interconnection;
use super::offshore::Foundation;
use crate::cell::layers;
use crate::text::Text;

const IEC_CLASSES: &[(u8, Text)] = &[
    (0, Text::new("S", "S")),
    (1, Text::new("I", "I")),
    (2, Text::new("II", "II")),
    (3, Text::new("III", "III")),
    (4, Text::new("IV", "IV")),
];

const FOUNDATIONS: &[(u8, Text)] = &[
    (Foundation::Fixed as u8, Text::new("fixed", "fija")),
    (
        Foundation::Floating as u8,
        Text::new("floating", "flotante"),
    ),
];

const INTERCONNECTION_CLASSES: &[(u8, Text)] = &[
    (Interconnection::LowVoltage as u8, Text::new("BT", "BT")),
    (Interconnection::Mt1 as u8, Text::new("MT1", "MT1")),
    (Interconnection::Mt2 as u8, Text::new("MT2", "MT2")),
];

layers!(pub(super) LAYERS {
    HUB_SPEED: "hub_speed", "m/s", Higher, Gain,
        en: "Mean wind speed at the hub",
        es: "Velocidad media en el buje";
    IEC_CLASS: "iec_class", "", Neither, Classes(IEC_CLASSES),
        en: "Weakest IEC class for the mean speed",
        es: "Clase IEC mínima por velocidad media";
    BIAS: "wind_bias", "%", Neither, Balance,
        en: "Bias of the wind input against the atlas",
        es: "Sesgo del viento frente al atlas";
    FOUNDATION: "foundation", "", Neither, Classes(FOUNDATIONS),
        en: "Foundation",
        es: "Cimentación";
    AVAILABILITY: "availability", "", Higher, Gain,
        en: "Share of the year in operation",
        es: "Disponibilidad";
    ELECTRICAL_LOSS: "electrical_loss", "", Lower, Cost,
        en: "Share of the output lost in cables",
        es: "Pérdida eléctrica";
    NETWORK_COST: "network_cost", "USD", Lower, Cost,
        en: "Cost of the collection network",
        es: "Costo de la red colectora";
    NETWORK_DROP: "network_drop", "%", Lower, Cost,
        en: "Worst voltage drop in the network",
        es: "Caída de tensión máxima";
    INTERCONNECTION: "interconnection", "", Neither, Classes(INTERCONNECTION_CLASSES),
        en: "Mexican interconnection class",
        es: "Clase de interconexión";
    TRANSFORMER: "transformer", "kVA", Neither, Gain,
        en: "Size of the transformer",
        es: "Capacidad del transformador";
});
