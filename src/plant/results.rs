//! The results that plants have in common.

use crate::cell::layers;

/// The layers that any plant may have.
pub(crate) fn shared() -> Vec<&'static crate::cell::Layer> {
    [OUTPUT, COSTS, RETURNS, UNCERTAIN].concat()
}

layers!(pub(crate) OUTPUT {
    ENERGY: "energy", "MWh/year", Higher, Gain,
        en: "Yearly energy of one plant",
        es: "Energía anual de una planta";
    NET_POWER: "net_power", "kW", Higher, Gain,
        en: "Mean net power while available",
        es: "Potencia neta media";
    DELIVERED_POWER: "delivered_mean", "kW", Higher, Gain,
        en: "Mean power after the export cable",
        es: "Potencia media entregada";
    CAPACITY: "capacity", "kW", Higher, Gain,
        en: "Capacity of one plant",
        es: "Capacidad de una planta";
    CAPACITY_FACTOR: "capacity_factor", "", Higher, Gain,
        en: "Net capacity factor",
        es: "Factor de planta neto";
    ENERGY_DENSITY: "energy_density", "MWh/km²/year", Higher, Gain,
        en: "Yearly energy per area",
        es: "Energía anual por superficie";
    CABLE: "cable", "km", Lower, Depth,
        en: "Distance that the export cable spans",
        es: "Distancia que cubre el cable";
});
layers!(pub(crate) OF_FARMS {
    GROSS_CAPACITY_FACTOR: "gross_capacity_factor", "", Higher, Gain,
        en: "Capacity factor before losses",
        es: "Factor de planta bruto";
});
layers!(pub(crate) COSTS {
    LCOE: "lcoe", "USD/MWh", Lower, Cost,
        en: "Levelised cost of electricity",
        es: "Costo nivelado de la electricidad";
    LCOH: "lcoh", "USD/MWh", Lower, Cost,
        en: "Levelised cost of heat",
        es: "Costo nivelado del calor";
    FLAT_COST: "flat_levelised_cost", "USD/MWh", Lower, Cost,
        en: "Flat (nominal) levelised cost",
        es: "Costo nivelado nominal";
    CAPEX: "capex", "USD", Lower, Cost,
        en: "Capital cost",
        es: "Inversión";
    UNIT_CAPEX: "unit_capex", "USD/kW", Lower, Cost,
        en: "Capital cost per kW",
        es: "Inversión por kW";
    OPEX: "opex", "USD/year", Lower, Cost,
        en: "Running cost",
        es: "Costo de operación";
});
layers!(pub(crate) RETURNS {
    PRICE: "price", "USD/MWh", Higher, Gain,
        en: "What the output earns",
        es: "Precio obtenido";
    NPV: "npv", "USD", Higher, Balance,
        en: "Net present value",
        es: "Valor presente neto";
    IRR: "irr", "", Higher, Gain,
        en: "Internal rate of return",
        es: "Tasa interna de retorno";
    PAYBACK: "payback", "years", Lower, Cost,
        en: "Payback time",
        es: "Periodo de recuperación";
    DISCOUNTED_PAYBACK: "discounted_payback", "years", Lower, Cost,
        en: "Discounted payback time",
        es: "Periodo de recuperación descontado";
    RETURN_ON_INVESTMENT: "roi", "", Higher, Gain,
        en: "Mean yearly flow over the investment",
        es: "Retorno anual de la inversión";
    BENEFIT_COST: "benefit_cost", "", Higher, Gain,
        en: "Benefit over cost",
        es: "Relación beneficio-costo";
    NET_COST: "net_cost_per_unit", "USD/MWh", Lower, Cost,
        en: "Levelised cost less revenue",
        es: "Costo nivelado neto de ingresos";
    BREAK_EVEN_CAPEX: "break_even_capex", "USD/kW", Higher, Gain,
        en: "Capital cost at which the plant breaks even",
        es: "Inversión de equilibrio";
    DEBT_COVER: "least_debt_cover", "", Higher, Gain,
        en: "Least yearly debt cover",
        es: "Cobertura mínima de la deuda";
    EQUITY_NPV: "equity_npv", "USD", Higher, Balance,
        en: "Net present value after debt and tax",
        es: "Valor presente neto tras deuda e impuestos";
    EQUITY_IRR: "equity_irr", "", Higher, Gain,
        en: "Rate of return after debt and tax",
        es: "Tasa de retorno tras deuda e impuestos";
});
layers!(pub(crate) UNCERTAIN {
    LCOE_P10: "lcoe_p10", "USD/MWh", Lower, Cost,
        en: "Levelised cost of electricity, low (P10)",
        es: "Costo nivelado de la electricidad, bajo (P10)";
    LCOE_P50: "lcoe_p50", "USD/MWh", Lower, Cost,
        en: "Levelised cost of electricity, median (P50)",
        es: "Costo nivelado de la electricidad, mediano (P50)";
    LCOE_P90: "lcoe_p90", "USD/MWh", Lower, Cost,
        en: "Levelised cost of electricity, high (P90)",
        es: "Costo nivelado de la electricidad, alto (P90)";
    LCOH_P10: "lcoh_p10", "USD/MWh", Lower, Cost,
        en: "Levelised cost of heat, low (P10)",
        es: "Costo nivelado del calor, bajo (P10)";
    LCOH_P50: "lcoh_p50", "USD/MWh", Lower, Cost,
        en: "Levelised cost of heat, median (P50)",
        es: "Costo nivelado del calor, mediano (P50)";
    LCOH_P90: "lcoh_p90", "USD/MWh", Lower, Cost,
        en: "Levelised cost of heat, high (P90)",
        es: "Costo nivelado del calor, alto (P90)";
    CHANCE_TO_PAY: "probability_pays", "", Higher, Gain,
        en: "Probability that the plant pays at the tariff",
        es: "Probabilidad de que la planta sea rentable";
});
