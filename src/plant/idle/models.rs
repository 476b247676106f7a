//! The keys of each model that another of its keys leaves without effect.

use super::{ENERGY, RESULTS, Rule};
use crate::text::Text;

/// The rules for the keys of the model of this name. The first that holds gives the cause.
pub(super) fn rules_of(model: &str) -> impl Iterator<Item = &'static Rule> {
    let own = match model {
        "otec-closed" => OTEC_CLOSED,
        "otec-open" => OTEC_OPEN,
        "wave" => WAVE,
        "wind" => WIND,
        "solar-trough" => SOLAR_TROUGH,
        "solar-water" => SOLAR_WATER,
        _ => &[],
    };
    SHARED.iter().chain(own)
}

/// The conditions among these keys can be given only to `seascreen plant`.
static SHARED: &[Rule] = &[
    Rule {
        keys: &[
            "depth_m",
            "distance_to_shore_km",
            "distance_to_port_km",
            "distance_to_grid_km",
        ],
        holds: |setup| setup.plant.is_on_land(),
        subject: RESULTS,
        cause: Text::new("it is for plants at sea", "es para plantas en el mar"),
    },
    Rule {
        keys: &["elevation_m", "slope_pct"],
        holds: |setup| !setup.plant.is_on_land(),
        subject: RESULTS,
        cause: Text::new("it is for plants on land", "es para plantas en tierra"),
    },
    Rule {
        keys: &[
            "cable.voltage_kv",
            "cable.route_factor",
            "cable.frequency_hz",
            "cable.supply_usd_per_km",
            "cable.installation_usd_per_km",
            "cable.cost_year",
        ],
        holds: |setup| *setup.get("cable.enabled") == false,
        subject: RESULTS,
        cause: Text::new("`cable.enabled` is false", "`cable.enabled` es falso"),
    },
    Rule {
        keys: &[
            "capex_multiplier",
            "opex_multiplier",
            "opex_usd_per_kw_year",
            "om_share",
            "cost_year",
        ],
        holds: |setup| !setup.plant.traits.is_costed,
        subject: RESULTS,
        cause: Text::new(
            "the plant has no capital cost",
            "la planta no tiene costo de inversión",
        ),
    },
    Rule {
        keys: &["demand.monthly_m3"],
        holds: |setup| setup.has("demand.path"),
        subject: RESULTS,
        cause: Text::new(
            "`demand.path` takes its place",
            "`demand.path` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["demand.mean_stay_days"],
        holds: |setup| !setup.has("demand.path"),
        subject: RESULTS,
        cause: Text::new("it needs `demand.path`", "necesita `demand.path`"),
    },
];

static OTEC_CLOSED: &[Rule] = &[
    Rule {
        keys: &["single_stage_at_reference_area"],
        holds: |setup| *setup.get("stages") != 1,
        subject: RESULTS,
        cause: Text::new("it needs `stages = 1`", "necesita `stages = 1`"),
    },
    Rule {
        keys: &["costs.size_exponent"],
        holds: |setup| *setup.get("size_factor") == 1.0,
        subject: RESULTS,
        cause: Text::new("`size_factor` is 1", "`size_factor` es 1"),
    },
];

static OTEC_OPEN: &[Rule] = &[
    Rule {
        keys: &["net_kw"],
        holds: |setup| setup.has("demand"),
        subject: RESULTS,
        cause: Text::new("`demand` takes its place", "`demand` ocupa su lugar"),
    },
    Rule {
        keys: &["design_flash_fraction", "capacity_margin"],
        holds: |setup| !setup.has("demand"),
        subject: RESULTS,
        cause: Text::new("it needs `demand`", "necesita `demand`"),
    },
    Rule {
        keys: &["evaporator_pa", "condenser_pa"],
        holds: |setup| *setup.get("pressures") != "fixed",
        subject: RESULTS,
        cause: Text::new(
            "it needs `pressures = \"fixed\"`",
            "necesita `pressures = \"fixed\"`",
        ),
    },
    Rule {
        keys: &["evaporator_share", "condenser_share"],
        holds: |setup| *setup.get("pressures") != "scaled",
        subject: RESULTS,
        cause: Text::new(
            "it needs `pressures = \"scaled\"`",
            "necesita `pressures = \"scaled\"`",
        ),
    },
    Rule {
        keys: &["brine_head_m"],
        holds: |setup| *setup.get("brine_pump") == false,
        subject: RESULTS,
        cause: Text::new(
            "it needs `brine_pump = true`",
            "necesita `brine_pump = true`",
        ),
    },
    Rule {
        keys: &["electricity_usd_per_mwh"],
        holds: |setup| setup.plant.tariff.is_some(),
        subject: RESULTS,
        cause: Text::new(
            "`finance.tariff_usd_per_mwh` takes its place",
            "`finance.tariff_usd_per_mwh` ocupa su lugar",
        ),
    },
];

static WAVE: &[Rule] = &[
    Rule {
        keys: &[
            "steel_t",
            "ballast_t",
            "steel_usd_per_t",
            "ballast_usd_per_t",
            "infrastructure",
            "sharing",
            "sharing_factor",
        ],
        holds: |setup| *setup.get("cost_method") != "mass",
        subject: RESULTS,
        cause: Text::new(
            "it needs `cost_method = \"mass\"`",
            "necesita `cost_method = \"mass\"`",
        ),
    },
    Rule {
        keys: &["capex_usd_per_kw"],
        holds: |setup| *setup.get("cost_method") != "per_kw",
        subject: RESULTS,
        cause: Text::new(
            "it needs `cost_method = \"per_kw\"`",
            "necesita `cost_method = \"per_kw\"`",
        ),
    },
    Rule {
        keys: &["shadowing"],
        holds: |setup| !setup.has("layout"),
        subject: RESULTS,
        cause: Text::new("it needs `layout`", "necesita `layout`"),
    },
    Rule {
        keys: &[
            "lookup",
            "period_kind",
            "flux_method",
            "min_wave_power_kw_m",
            "max_hs_50_m",
            "generating_threshold_kw",
            "power_matrix",
            "array_efficiency",
            "shadowing",
        ],
        holds: |setup| setup.has("energy_mwh_per_year"),
        subject: ENERGY,
        cause: Text::new("the yield is given", "la producción es un dato"),
    },
];

static WIND: &[Rule] = &[
    Rule {
        keys: &[
            "max_fixed_depth_m",
            "mean_hs_m",
            "weather_downtime",
            "onshore_spur_km",
        ],
        holds: |setup| setup.plant.is_on_land(),
        subject: RESULTS,
        cause: Text::new("it is for farms at sea", "es para parques en el mar"),
    },
    Rule {
        keys: &["weather_downtime", "onshore_spur_km"],
        holds: |setup| setup.has("capex_usd_per_kw"),
        subject: RESULTS,
        cause: Text::new(
            "`capex_usd_per_kw` takes its place",
            "`capex_usd_per_kw` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["cost_year"],
        holds: |setup| !setup.has("capex_usd_per_kw") && !setup.has("opex_usd_per_kw_year"),
        subject: RESULTS,
        cause: Text::new(
            "it is the year of `capex_usd_per_kw` and `opex_usd_per_kw_year`, and neither is \
             given",
            "es el año de `capex_usd_per_kw` y `opex_usd_per_kw_year`, y no se indica ninguno",
        ),
    },
    Rule {
        keys: &[
            "hub_height_m",
            "regulation",
            "shear_exponent",
            "roughness_m",
            "weibull_k",
            "density_correction",
            "speed_scale",
            "mast",
            "use_atlas",
            "min_wind_speed_m_s",
            "min_wind_speed_100m_m_s",
            "wake_loss",
            "availability_loss",
            "electrical_loss",
            "other_loss",
        ],
        holds: |setup| setup.has("energy_mwh_per_year"),
        subject: ENERGY,
        cause: Text::new("the yield is given", "la producción es un dato"),
    },
    Rule {
        keys: &["roughness_m"],
        holds: |setup| setup.has("shear_exponent"),
        subject: RESULTS,
        cause: Text::new(
            "`shear_exponent` takes its place",
            "`shear_exponent` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["use_atlas"],
        holds: |setup| setup.has("mast"),
        subject: RESULTS,
        cause: Text::new("`mast` takes its place", "`mast` ocupa su lugar"),
    },
    Rule {
        keys: &["contract.self_consumption_share", "contract.matched_load"],
        holds: |setup| *setup.get("contract.kind") != "net_metering",
        subject: RESULTS,
        cause: Text::new(
            "it needs `kind = \"net_metering\"`",
            "necesita `kind = \"net_metering\"`",
        ),
    },
    Rule {
        keys: &[
            "contract.buy_usd_per_mwh",
            "contract.buy_tariff",
            "contract.load_mwh_per_year",
            "contract.charge_residual_load",
        ],
        holds: |setup| *setup.get("contract.kind") == "total_sale",
        subject: RESULTS,
        cause: Text::new(
            "a `total_sale` contract buys nothing and has no load",
            "un contrato `total_sale` no compra nada ni tiene demanda",
        ),
    },
    Rule {
        keys: &["contract.buy_usd_per_mwh"],
        holds: |setup| setup.has("contract.buy_tariff"),
        subject: RESULTS,
        cause: Text::new(
            "`contract.buy_tariff` takes its place",
            "`contract.buy_tariff` ocupa su lugar",
        ),
    },
];

static SOLAR_TROUGH: &[Rule] = &[
    Rule {
        keys: &["fuel_usd_per_gal"],
        holds: |setup| setup.plant.tariff.is_some(),
        subject: RESULTS,
        cause: Text::new(
            "`finance.tariff_usd_per_mwh` takes its place",
            "`finance.tariff_usd_per_mwh` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["axis_azimuth_deg", "row_pitch_ratio"],
        holds: |setup| *setup.get("incidence") == "horizontal",
        subject: ENERGY,
        cause: Text::new(
            "with `incidence = \"horizontal\"` nothing tracks or shades",
            "con `incidence = \"horizontal\"` no hay seguimiento ni sombras",
        ),
    },
    Rule {
        keys: &[
            "absorber_diameter_m",
            "reflectance",
            "transmittance",
            "absorptance",
            "intercept_factor",
            "cleanliness",
            "oil_in_c",
            "oil_out_c",
            "absorber_excess_k",
            "incidence",
            "axis_azimuth_deg",
            "row_pitch_ratio",
            "dni_start_w_m2",
            "demand_kw",
            "min_dni_kwh_m2_yr",
        ],
        holds: |setup| setup.has("oil_heat_mwh_per_year"),
        subject: ENERGY,
        cause: Text::new("the yield is given", "la producción es un dato"),
    },
];

static SOLAR_WATER: &[Rule] = &[
    Rule {
        keys: &["collectors"],
        holds: |setup| setup.has("target_fraction"),
        subject: RESULTS,
        cause: Text::new(
            "`target_fraction` takes its place",
            "`target_fraction` ocupa su lugar",
        ),
    },
    Rule {
        keys: &["hot_share", "follow_demand"],
        holds: |setup| !setup.has("demand"),
        subject: RESULTS,
        cause: Text::new("it needs `demand`", "necesita `demand`"),
    },
    Rule {
        keys: &[
            "target_fraction",
            "tilt_deg",
            "albedo",
            "optical_efficiency",
            "loss_w_m2_k",
            "incidence_factor",
            "exchanger",
            "tank_l",
            "water_heating_correction",
            "follow_demand",
        ],
        holds: |setup| setup.has("energy_mwh_per_year"),
        subject: ENERGY,
        cause: Text::new("the yield is given", "la producción es un dato"),
    },
];
