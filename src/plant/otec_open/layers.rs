//! The layers that only the open cycle writes.

use crate::cell::layers;

layers!(pub(super) LAYERS {
    WATER: "water", "m³/year", Higher, Gain,
        en: "Fresh water",
        es: "Agua dulce";
    LCOW: "lcow", "USD/m³", Lower, Cost,
        en: "Cost of water, if it bears the whole plant",
        es: "Costo del agua, si paga toda la planta";
    LCOW_COGEN: "lcow_cogen", "USD/m³", Lower, Cost,
        en: "Cost of water, with the electricity sold",
        es: "Costo del agua, con venta de electricidad";
    WATER_PRICE: "water_price", "USD/m³", Lower, Cost,
        en: "Price of water that pays debt and tax",
        es: "Precio del agua que paga deuda e impuestos";
    POLISHING_COST: "polishing_cost", "USD/m³", Lower, Cost,
        en: "Cost of reverse osmosis",
        es: "Costo de la ósmosis inversa";
    POLISHING_PRICE: "polishing_price", "USD/m³", Lower, Cost,
        en: "Price of reverse osmosis that pays debt and tax",
        es: "Precio de la ósmosis inversa con deuda e impuestos";
    POLISHED_COST: "lcow_polished", "USD/m³", Lower, Cost,
        en: "Cost of polished water, with the electricity sold",
        es: "Costo del agua pulida, con venta de electricidad";
    COLD_SPEED: "cold_pipe_speed", "m/s", Lower, Cost,
        en: "Highest speed in the cold pipe; 2 is the usual limit",
        es: "Velocidad máxima en la tubería fría; el límite usual es 2";
    GAS: "gas", "kg/s", Lower, Cost,
        en: "Most non-condensable gas",
        es: "Flujo máximo de gases no condensables";
});
