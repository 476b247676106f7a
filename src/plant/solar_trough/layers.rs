//! The layers that a trough field can write, besides those of every plant.

use crate::cell::layers;

layers!(pub(super) ALL {
    DNI: "dni", "kWh/m²/year", Higher, Heat,
        en: "Direct normal irradiation",
        es: "Irradiación directa normal";
    SLOPE: "slope", "%", Lower, Cost,
        en: "Slope of the land",
        es: "Pendiente del terreno";
    OIL_HEAT: "oil_heat", "MWh/year", Higher, Gain,
        en: "Heat in the oil",
        es: "Calor en el aceite";
    APERTURE_HEAT: "aperture_heat", "kWh/m²/year", Higher, Gain,
        en: "Steam heat for each m² of aperture",
        es: "Calor de vapor por m² de apertura";
    STEAM: "steam", "t/year", Higher, Gain,
        en: "Steam raised",
        es: "Vapor producido";
    FUEL: "fuel_saved", "gal/year", Higher, Gain,
        en: "Fuel saved",
        es: "Combustible ahorrado";
    CO2: "co2_avoided", "t/year", Higher, Gain,
        en: "CO₂ avoided",
        es: "CO₂ evitado";
    SOLAR_SHARE: "solar_share", "", Higher, Gain,
        en: "Fuel saved over the fuel burnt before",
        es: "Fracción del combustible sustituida";
    BOILER_RATING: "boiler_rating", "kg/h", Neither, Gain,
        en: "Steam that the boilers can raise",
        es: "Capacidad de las calderas";
    STEAM_DEMAND: "steam_demand", "kg/h", Neither, Gain,
        en: "Steam that the boilers' fuel use implies",
        es: "Demanda de vapor";
});
