//! Friction in pipes, and the mean temperature difference in heat exchangers.

use std::f64::consts::{LN_10, LOG10_E};

use crate::numerics::{exp, ln};

/// Newton's method needs only a few steps from Swamee and Jain's estimate. This limit ends it
/// where the inputs make no sense.
const MAX_NEWTON_STEPS: usize = 20;
/// After a step in 1/√f this small, the error that is left is about its square over 100.
const NEWTON_TOLERANCE: f64 = 1e-3;
/// Closer temperature differences count as equal, since their log-mean would be about 0 / 0.
const EQUAL_WITHIN_K: f64 = 1e-9;

/// Darcy's friction factor from Colebrook's equation, solved for 1/√f by Newton's method:
///
/// ```text
/// 1/√f = −2 log10(ε / (3.7 D) + 2.51 / (Re √f))
/// ```
pub(in crate::plant) fn colebrook(relative_roughness: f64, reynolds: f64) -> f64 {
    let mut inverse_root = 1.0 / swamee_jain(relative_roughness, reynolds).sqrt();
    for _ in 0..MAX_NEWTON_STEPS {
        let argument = relative_roughness / 3.7 + 2.51 * inverse_root / reynolds;
        let residual = inverse_root + 2.0 * argument.ln() / LN_10;
        let slope = 1.0 + 2.0 * 2.51 / (reynolds * argument * LN_10);

        let step = residual / slope;
        inverse_root -= step;
        if step.abs() < NEWTON_TOLERANCE {
            break;
        }
    }
    inverse_root.powi(-2)
}

/// Darcy's friction factor by the explicit formula of Swamee and Jain:
///
/// ```text
/// f = 0.25 / log10(ε / (3.7 D) + 5.74 / Re^0.9)²
/// ```
///
/// It is made of two parts, so that a vectorised caller can give each one a loop of its own.
pub(in crate::plant) fn swamee_jain(relative_roughness: f64, reynolds: f64) -> f64 {
    let viscous_term = swamee_jain_viscous_term(ln(reynolds));
    swamee_jain_from_terms(relative_roughness, viscous_term)
}

/// The term 5.74 / Re^0.9 of [`swamee_jain`], from the logarithm of the Reynolds number.
#[inline(always)]
pub(in crate::plant) fn swamee_jain_viscous_term(ln_reynolds: f64) -> f64 {
    5.74 * exp(-0.9 * ln_reynolds)
}

/// The friction factor of [`swamee_jain`], given its viscous term.
#[inline(always)]
pub(in crate::plant) fn swamee_jain_from_terms(relative_roughness: f64, viscous_term: f64) -> f64 {
    let log10 = LOG10_E * ln(relative_roughness / 3.7 + viscous_term);
    0.25 / (log10 * log10)
}

/// The scalar twin of [`swamee_jain`]: the formula as it is printed, with the standard library's
/// functions.
#[cfg(test)]
pub(in crate::plant) fn swamee_jain_scalar(relative_roughness: f64, reynolds: f64) -> f64 {
    let argument = relative_roughness / 3.7 + 5.74 / reynolds.powf(0.9);
    0.25 / argument.log10().powi(2)
}

/// The log-mean of the temperature differences at the two ends of a heat exchanger.
pub(in crate::plant) fn log_mean(one_end_k: f64, other_end_k: f64) -> f64 {
    if (one_end_k - other_end_k).abs() < EQUAL_WITHIN_K {
        one_end_k
    } else {
        (one_end_k - other_end_k) / (one_end_k / other_end_k).ln()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_relative, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_friction_factor_is_that_of_its_scalar_twin(
            log10_roughness in -8.0..-1.0f64,
            log10_reynolds in 3.5..8.5f64,
        ) {
            let roughness = 10f64.powf(log10_roughness);
            let reynolds = 10f64.powf(log10_reynolds);
            let expected = swamee_jain_scalar(roughness, reynolds);
            assert_relative(swamee_jain(roughness, reynolds), expected, 1e-13, "friction");
        }
    }
}
