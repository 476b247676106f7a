//! The fits for a farm on monopiles, from NRWAL 0.0.11's `osw_2019/monopile_15MW_2017`.
//!
//! The parent module has the symbols. `P(x)` is a polynomial, and `a`, `b`, `c`, `e` and `f` are
//! the other constants of each function, in their order.

use super::{
    ARRAY_CABLE_SCALE, AVAILABILITY_UPLIFT, CostFactors, EXPORT_CABLE_SCALE_USD, OffshoreEstimate,
    OffshoreSite, PORT_USD, SHARE_OF_100_TURBINES, TURBINES,
};
use crate::numerics::polynomial;

const COST_FACTORS: CostFactors = CostFactors {
    substructure: 0.888,
    foundation: 0.8868,
    turbine_install: 0.9037,
    substructure_install: 0.8489,
    array_cable: 0.8952,
    development: 0.9797,
    operations: 0.8728,
    maintenance: 0.858,
};

const TECHNICAL_LOSS: f64 = 0.01;

/// NRWAL sizes the steel of any larger turbine as for one of this rating, R.
const SIZING_RATING_MW: f64 = 10.0;
/// NRWAL's `pile_cost`, `monopile_tp_cost` and `outfitting_cost`, for each unit of fitted mass.
const PILE_UNIT_COST_USD: f64 = 2250.0;
const TRANSITION_PIECE_UNIT_COST_USD: f64 = 3230.0;
const OUTFITTING_UNIT_COST_USD: f64 = 7250.0;

pub(super) fn estimate(site: &OffshoreSite) -> OffshoreEstimate {
    OffshoreEstimate {
        substructure_usd: substructure_usd(site.depth_m),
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

/// The transition pieces and their outfitting.
fn substructure_usd(depth_m: f64) -> f64 {
    let each_usd = TRANSITION_PIECE_UNIT_COST_USD * transition_piece_mass(depth_m)
        + OUTFITTING_UNIT_COST_USD * outfitting_mass(depth_m);
    COST_FACTORS.substructure * TURBINES * each_usd
}

/// The mass of one transition piece is `exp(a + b √R + c d^1.5)`.
fn transition_piece_mass(depth_m: f64) -> f64 {
    const INTERCEPT: f64 = 2.771_889_7;
    const RATING_SLOPE: f64 = 1.036_719_2;
    const DEPTH_SLOPE: f64 = 0.001_265_190_1;

    let rating_term = RATING_SLOPE * SIZING_RATING_MW.sqrt();
    (INTERCEPT + rating_term + DEPTH_SLOPE * depth_m * depth_m.sqrt()).exp()
}

/// The mass of one turbine's outfitting is `a + b d`.
fn outfitting_mass(depth_m: f64) -> f64 {
    const INTERCEPT: f64 = 64.4;
    const DEPTH_SLOPE: f64 = 0.8;

    INTERCEPT + DEPTH_SLOPE * depth_m
}

/// The piles. The mass of each is `exp(a + b √R + c ln d)`.
fn foundation_usd(depth_m: f64) -> f64 {
    const INTERCEPT: f64 = 1.262_667_1;
    const RATING_SLOPE: f64 = 0.727_710_23;
    const DEPTH_EXPONENT: f64 = 1.147_639_9;

    let rating_term = RATING_SLOPE * SIZING_RATING_MW.sqrt();
    let mass = (INTERCEPT + rating_term + DEPTH_EXPONENT * depth_m.ln()).exp();
    COST_FACTORS.foundation * TURBINES * PILE_UNIT_COST_USD * mass
}

/// Installing 100 turbines costs `a (P(d) + b S)`, where `a` is for their rating of 15 MW.
fn turbine_install_usd(site: &OffshoreSite) -> f64 {
    const RATING_FACTOR: f64 = 1.854_06;
    const USD_BY_DEPTH_M: [f64; 6] = [
        57_108_119.0,
        1_166_745.7,
        -58_333.39,
        1217.1,
        -10.57,
        0.032_33,
    ];
    const USD_PER_PORT_KM: f64 = 24_986.8;

    let fit_usd = polynomial(&USD_BY_DEPTH_M, site.depth_m) + USD_PER_PORT_KM * site.port_km;
    COST_FACTORS.turbine_install * RATING_FACTOR * site.installation_scale() * fit_usd
}

/// Installing 100 monopiles costs `exp(a + b d²) (P(1 / d) + c S − e S / d)`, where `a` is for
/// turbines of 15 MW.
fn substructure_install_usd(site: &OffshoreSite) -> f64 {
    const RATING_TERM: f64 = 0.648_534_94;
    const DEPTH_SQUARED_SLOPE: f64 = 4.6144e-5;
    const USD_BY_INVERSE_DEPTH: [f64; 3] = [176_860_000.0, -2.262e9, 1.208_07e10];
    const USD_PER_PORT_KM: f64 = 257_702.74;
    const USD_PER_PORT_KM_OVER_DEPTH: f64 = 2_558_888.2;

    let depth_m = site.depth_m;
    let size_factor = (RATING_TERM + DEPTH_SQUARED_SLOPE * depth_m * depth_m).exp();
    let fit_usd = polynomial(&USD_BY_INVERSE_DEPTH, 1.0 / depth_m) + USD_PER_PORT_KM * site.port_km
        - USD_PER_PORT_KM_OVER_DEPTH * site.port_km / depth_m;
    COST_FACTORS.substructure_install * site.installation_scale() * size_factor * fit_usd
}

/// The port, and staging. For 100 turbines the latter costs
/// `(P(d) − a S) / (1 − b d + c d² − e S + f S²)`.
fn port_staging_usd(depth_m: f64, port_km: f64) -> f64 {
    const USD_BY_DEPTH_M: [f64; 4] = [7_533_930.2, -116_296.09, 1084.05, -1.22];
    const USD_PER_PORT_KM: f64 = 1425.02;
    const DIVISOR_PER_DEPTH_M: f64 = 0.0132;
    const DIVISOR_PER_DEPTH_M2: f64 = 8.83e-5;
    const DIVISOR_PER_PORT_KM: f64 = 5.34e-4;
    const DIVISOR_PER_PORT_KM2: f64 = 2.38e-7;

    let dividend_usd = polynomial(&USD_BY_DEPTH_M, depth_m) - USD_PER_PORT_KM * port_km;
    let divisor = 1.0 - DIVISOR_PER_DEPTH_M * depth_m + DIVISOR_PER_DEPTH_M2 * depth_m * depth_m
        - DIVISOR_PER_PORT_KM * port_km
        + DIVISOR_PER_PORT_KM2 * port_km * port_km;
    PORT_USD + SHARE_OF_100_TURBINES * dividend_usd / divisor
}

/// The array cable of 100 turbines costs `P(d)`.
fn array_cable_usd(depth_m: f64) -> f64 {
    const USD_BY_DEPTH_M: [f64; 3] = [221_197_699.89, 207_619.8, -34.8];

    COST_FACTORS.array_cable * ARRAY_CABLE_SCALE * polynomial(&USD_BY_DEPTH_M, depth_m)
}

/// The export cable's fit is `P(L)`.
fn export_cable_usd(cable_km: f64) -> f64 {
    const MILLION_USD_BY_CABLE_KM: [f64; 6] = [
        83.12,
        9.406_941_422_1,
        -0.056_143_338_9,
        2.190_971e-4,
        -4.236e-7,
        3e-10,
    ];

    EXPORT_CABLE_SCALE_USD * polynomial(&MILLION_USD_BY_CABLE_KM, cable_km)
}

/// Operations and maintenance. The fit for maintenance is `a + b ln S + c H + e H²`.
fn opex_usd_per_year(port_km: f64, hs_m: f64) -> f64 {
    const INTERCEPT: f64 = 31.314;
    const PER_LN_PORT_KM: f64 = 4.3079;
    const PER_HS_M: f64 = 7.3227;
    const PER_HS_M2: f64 = 2.1306;

    let fit = INTERCEPT + PER_LN_PORT_KM * port_km.ln() + PER_HS_M * hs_m + PER_HS_M2 * hs_m * hs_m;
    COST_FACTORS.opex_usd_per_year(fit)
}

/// The fit is `a + b S − c H + e H²`. It rises slightly with distance in the source too.
fn availability(port_km: f64, hs_m: f64) -> f64 {
    const INTERCEPT: f64 = 0.9742;
    const PER_PORT_KM: f64 = 1.67e-5;
    const PER_HS_M: f64 = 0.0442;
    const PER_HS_M2: f64 = 0.0006;

    let fit = INTERCEPT + PER_PORT_KM * port_km - PER_HS_M * hs_m + PER_HS_M2 * hs_m * hs_m;
    AVAILABILITY_UPLIFT * fit
}
