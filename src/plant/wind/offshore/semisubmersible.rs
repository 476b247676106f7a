//! The fits for a farm on semi-submersibles, from NRWAL 0.0.11's `osw_2019/semi_15MW_2017`.
//!
//! The parent module has the symbols. `P(x)` is a polynomial, and `a`, `b`, `c` and `e` are
//! the other constants of each function, in their order.

use super::{
    ARRAY_CABLE_SCALE, AVAILABILITY_UPLIFT, CostFactors, EXPORT_CABLE_SCALE_USD, OffshoreEstimate,
    OffshoreSite, PORT_USD, SHARE_OF_100_TURBINES, TURBINES,
};
use crate::numerics::polynomial;

const COST_FACTORS: CostFactors = CostFactors {
    substructure: 0.8584,
    foundation: 0.8871,
    turbine_install: 0.9043,
    substructure_install: 0.8328,
    array_cable: 0.867,
    development: 0.9641,
    operations: 0.8727,
    maintenance: 0.8596,
};

/// A loss of 1 %, as on monopiles, and two more of 0.1 %.
const TECHNICAL_LOSS: f64 = 0.011_979_01;

/// The stiffened columns, truss, heave plates and outfitting of one hull, at any depth.
const HULL_USD: f64 = 8_782_650.04;

pub(super) fn estimate(site: &OffshoreSite) -> OffshoreEstimate {
    OffshoreEstimate {
        substructure_usd: COST_FACTORS.substructure * TURBINES * HULL_USD,
        foundation_usd: foundation_usd(site.depth_m),
        turbine_install_usd: turbine_install_usd(site),
        substructure_install_usd: substructure_install_usd(site),
        port_staging_usd: port_staging_usd(site.depth_m, site.port_km),
        array_cable_usd: array_cable_usd(site.depth_m),
        export_cable_usd: export_cable_usd(site.cable_km),
        spur_usd: site.spur_usd(),
        opex_usd_per_year: opex_usd_per_year(site.port_km, site.mean_hs_m),
        availability: availability(site.port_km, site.mean_hs_m),
        technical_loss: TECHNICAL_LOSS,
        development_cost_factor: COST_FACTORS.development,
    }
}

/// The moorings and anchors. Those of one hull cost `a P(d) + b`.
fn foundation_usd(depth_m: f64) -> f64 {
    const MOORING_SCALE_USD: f64 = 3286.77;
    const MOORING_BY_DEPTH_M: [f64; 3] = [756.78, 0.3345, 0.001];
    const ANCHORS_USD: f64 = 607_951.25;

    let moorings_usd = MOORING_SCALE_USD * polynomial(&MOORING_BY_DEPTH_M, depth_m);
    COST_FACTORS.foundation * TURBINES * (moorings_usd + ANCHORS_USD)
}

/// Installing 100 turbines costs `a + b S`.
fn turbine_install_usd(site: &OffshoreSite) -> f64 {
    const BASE_USD: f64 = 59_608_000.0;
    const USD_PER_PORT_KM: f64 = 120_833.33;

    let fit_usd = BASE_USD + USD_PER_PORT_KM * site.port_km;
    COST_FACTORS.turbine_install * site.installation_scale() * fit_usd
}

/// Installing 100 hulls costs `a + b d + c S`.
fn substructure_install_usd(site: &OffshoreSite) -> f64 {
    const BASE_USD: f64 = 23_658_000.0;
    const USD_PER_DEPTH_M: f64 = 11_625.0;
    const USD_PER_PORT_KM: f64 = 35_450.12;

    let fit_usd = BASE_USD + USD_PER_DEPTH_M * site.depth_m + USD_PER_PORT_KM * site.port_km;
    COST_FACTORS.substructure_install * site.installation_scale() * fit_usd
}

/// The port, and staging. For 100 turbines the latter costs `a + b d + c S`.
fn port_staging_usd(depth_m: f64, port_km: f64) -> f64 {
    const BASE_USD: f64 = 15_896_470.0;
    const USD_PER_DEPTH_M: f64 = 2975.0;
    const USD_PER_PORT_KM: f64 = 28_265.73;

    let fit_usd = BASE_USD + USD_PER_DEPTH_M * depth_m + USD_PER_PORT_KM * port_km;
    PORT_USD + SHARE_OF_100_TURBINES * fit_usd
}

/// The array cable of 100 turbines costs `P(d)`.
fn array_cable_usd(depth_m: f64) -> f64 {
    const USD_BY_DEPTH_M: [f64; 3] = [241_787_966.27, 218_147.85, -36.56];

    COST_FACTORS.array_cable * ARRAY_CABLE_SCALE * polynomial(&USD_BY_DEPTH_M, depth_m)
}

/// The export cable's fit is `P(L)`. By 400 km, well past its limit, it falls with distance.
fn export_cable_usd(cable_km: f64) -> f64 {
    const MILLION_USD_BY_CABLE_KM: [f64; 6] = [
        83.12,
        9.685_582_957_3,
        -0.059_066_630_9,
        2.3078e-4,
        -4.45e-7,
        3e-10,
    ];

    EXPORT_CABLE_SCALE_USD * polynomial(&MILLION_USD_BY_CABLE_KM, cable_km)
}

/// Operations and maintenance. The fit for maintenance is `a + b H² ln H + c (ln S)²`.
fn opex_usd_per_year(port_km: f64, hs_m: f64) -> f64 {
    const INTERCEPT: f64 = 26.236_675;
    const WAVE_SLOPE: f64 = 5.470_217;
    const DISTANCE_SLOPE: f64 = 0.563_568;

    let wave_term = WAVE_SLOPE * hs_m * hs_m * hs_m.ln();
    let distance_term = DISTANCE_SLOPE * port_km.ln().powi(2);
    COST_FACTORS.opex_usd_per_year(INTERCEPT + wave_term + distance_term)
}

/// The fit is `a + b S − c H − e H²`. It rises slightly with distance in the source too.
fn availability(port_km: f64, hs_m: f64) -> f64 {
    const INTERCEPT: f64 = 0.9735;
    const PER_PORT_KM: f64 = 1.7e-5;
    const PER_HS_M: f64 = 0.0384;
    const PER_HS_M2: f64 = 0.0039;

    let fit = INTERCEPT + PER_PORT_KM * port_km - PER_HS_M * hs_m - PER_HS_M2 * hs_m * hs_m;
    AVAILABILITY_UPLIFT * fit
}
