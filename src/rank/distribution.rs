//! The distributions that an uncertain setting can have, and Latin hypercube draws from them.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::numerics::root;

#[derive(Debug, Clone, Copy, Deserialize, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Distribution {
    /// Lowest and highest.
    Uniform([f64; 2]),
    /// Lowest, likeliest and highest.
    Triangular([f64; 3]),
    /// Mean and standard deviation.
    Normal([f64; 2]),
    /// Median, and the standard deviation of the natural logarithm.
    #[serde(alias = "log_normal", alias = "log-normal")]
    Lognormal([f64; 2]),
}

impl Distribution {
    pub(super) const NAMES: [&str; 6] = [
        "uniform",
        "triangular",
        "normal",
        "lognormal",
        "log_normal",
        "log-normal",
    ];

    pub(super) fn check(self) -> Result<Self> {
        let (holds, form) = match self {
            Self::Uniform([low, high]) => (low <= high, "[lowest, highest]"),
            Self::Triangular([low, mode, high]) => {
                (low <= mode && mode <= high, "[lowest, likeliest, highest]")
            }
            Self::Normal([_, deviation]) => (deviation >= 0.0, "[mean, standard deviation]"),
            Self::Lognormal([median, sigma]) => (
                median > 0.0 && (0.0..=10.0).contains(&sigma),
                "[median, standard deviation of its logarithm], with a median above 0",
            ),
        };
        if holds {
            Ok(self)
        } else {
            Err(Error::input(format!("give {form}")))
        }
    }

    /// The value that `share` of all draws lie below.
    fn quantile(self, share: f64) -> f64 {
        let normal = || {
            root(-40.0, 40.0, |z: f64| {
                libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0 - share
            })
            .unwrap_or(0.0)
        };
        match self {
            Self::Uniform([low, high]) => low + share * (high - low),
            Self::Triangular([low, mode, high]) if share * (high - low) <= mode - low => {
                low + (share * (high - low) * (mode - low)).sqrt()
            }
            Self::Triangular([low, mode, high]) => {
                high - ((1.0 - share) * (high - low) * (high - mode)).sqrt()
            }
            Self::Normal([mean, deviation]) => mean + deviation * normal(),
            Self::Lognormal([median, sigma]) => median * (sigma * normal()).exp(),
        }
    }

    /// One draw from each of `count` equally likely strata, in an order of this `key`'s own.
    pub(super) fn draw(self, count: usize, seed: u64, key: &str) -> Vec<f64> {
        let mut random =
            ChaCha8Rng::from_seed(blake3::hash(format!("{seed} {key}").as_bytes()).into());
        let share =
            |stratum: usize| (stratum as f64 + random.random::<f64>().max(1e-9)) / count as f64;
        let mut draws: Vec<f64> = (0..count)
            .map(share)
            .map(|share| self.quantile(share))
            .collect();
        draws.shuffle(&mut random);
        draws
    }
}

#[cfg(test)]
mod tests {
    use super::Distribution::*;
    use crate::testing::assert_near;

    #[test]
    fn quantiles_match_the_tables() {
        assert_near(
            Normal([10.0, 2.0]).quantile(0.975),
            10.0 + 2.0 * 1.959_964,
            1e-5,
            "normal",
        );
        assert_near(
            Lognormal([5.0, 0.5]).quantile(0.1),
            5.0 * (-0.5 * 1.281_552f64).exp(),
            1e-5,
            "log-normal",
        );
        assert_near(
            Triangular([0.0, 1.0, 4.0]).quantile(0.25),
            1.0,
            1e-12,
            "triangular at its mode",
        );
        assert_near(
            Triangular([0.0, 1.0, 4.0]).quantile(2.0 / 3.0),
            2.0,
            1e-12,
            "triangular past its mode",
        );
    }

    #[test]
    fn every_stratum_is_drawn_once_and_keys_are_shuffled_apart() {
        let strata = |key: &str| {
            Uniform([0.0, 50.0])
                .draw(50, 1, key)
                .iter()
                .map(|&draw| draw as usize)
                .collect::<Vec<_>>()
        };
        let mut sorted = strata("a");
        sorted.sort_unstable();
        assert_eq!(sorted, (0..50).collect::<Vec<_>>());
        assert_eq!(strata("a"), strata("a"));
        assert_ne!(strata("a"), strata("b"));
    }
}
