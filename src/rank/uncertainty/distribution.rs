//! The distributions that an uncertain setting can have, and Latin hypercube draws from them.

use std::f64::consts::SQRT_2;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use toml::Table;

use crate::error::{Error, Result};
use crate::numerics::{lerp, root};

/// Every way in which a pipeline may spell a distribution.
const NAMES: [&str; 6] = [
    "uniform",
    "triangular",
    "normal",
    "lognormal",
    "log_normal",
    "log-normal",
];
/// A log-normal distribution may be this wide, which keeps its draws far from overflowing.
const MAX_LOG_DEVIATION: f64 = 10.0;
/// This many standard deviations from the mean, the normal tail is too small for an `f64`.
const MAX_Z_SCORE: f64 = 40.0;
/// A draw lies at least this far into its stratum, since a probability of 0 has no normal quantile.
const MIN_SHARE_OF_STRATUM: f64 = 1e-9;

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
    /// Whether one of the keys of `table` is the name of a distribution.
    pub(super) fn is_named_in(table: &Table) -> bool {
        table.keys().any(|key| NAMES.contains(&key.as_str()))
    }

    /// Fails unless its parameters are in order and in range.
    pub(super) fn check(self) -> Result<()> {
        let is_valid = match self {
            Self::Uniform([low, high]) => low <= high,
            Self::Triangular([low, mode, high]) => low <= mode && mode <= high,
            Self::Normal([_, deviation]) => deviation >= 0.0,
            Self::Lognormal([median, log_deviation]) => {
                median > 0.0 && (0.0..=MAX_LOG_DEVIATION).contains(&log_deviation)
            }
        };
        if is_valid {
            return Ok(());
        }

        let parameters = match self {
            Self::Uniform(_) => "[lowest, highest]",
            Self::Triangular(_) => "[lowest, likeliest, highest]",
            Self::Normal(_) => "[mean, standard deviation]",
            Self::Lognormal(_) => {
                "[median, standard deviation of its logarithm], with a median above 0"
            }
        };
        Err(Error::input(format!("give {parameters}")))
    }

    /// One draw from each of `count` equally likely strata, shuffled.
    ///
    /// Each `key` has a random stream of its own. So the settings are independent, and varying one
    /// more leaves the draws of the others as they were.
    pub(super) fn draw(self, count: usize, seed: u64, key: &str) -> Vec<f64> {
        let stream = blake3::hash(format!("{seed} {key}").as_bytes());
        let mut generator = ChaCha8Rng::from_seed(stream.into());

        let mut draws = Vec::with_capacity(count);
        for stratum in 0..count {
            let share_of_stratum = generator.random::<f64>().max(MIN_SHARE_OF_STRATUM);
            let probability = (stratum as f64 + share_of_stratum) / count as f64;
            draws.push(self.quantile(probability));
        }
        draws.shuffle(&mut generator);
        draws
    }

    /// The value that a draw lies below with this `probability`.
    fn quantile(self, probability: f64) -> f64 {
        match self {
            Self::Uniform([low, high]) => lerp(low, high, probability),
            Self::Triangular([low, mode, high]) => {
                let width = high - low;
                if probability * width <= mode - low {
                    low + (probability * width * (mode - low)).sqrt()
                } else {
                    high - ((1.0 - probability) * width * (high - mode)).sqrt()
                }
            }
            Self::Normal([mean, deviation]) => mean + deviation * z_score(probability),
            Self::Lognormal([median, log_deviation]) => {
                median * (log_deviation * z_score(probability)).exp()
            }
        }
    }
}

/// The quantile of the standard normal distribution, found by inverting its cumulative function.
fn z_score(probability: f64) -> f64 {
    let excess = |z: f64| libm::erfc(-z / SQRT_2) / 2.0 - probability;
    root(-MAX_Z_SCORE, MAX_Z_SCORE, excess).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::Distribution::*;
    use crate::testing::assert_near;

    #[test]
    fn quantiles_match_the_tables() {
        let normal = Normal([10.0, 2.0]).quantile(0.975);
        assert_near(normal, 10.0 + 2.0 * 1.959_964, 1e-5, "normal");

        let lognormal = Lognormal([5.0, 0.5]).quantile(0.1);
        let expected = 5.0 * (-0.5 * 1.281_552f64).exp();
        assert_near(lognormal, expected, 1e-5, "log-normal");

        let triangular = Triangular([0.0, 1.0, 4.0]);
        assert_near(triangular.quantile(0.25), 1.0, 1e-12, "at the mode");
        assert_near(triangular.quantile(2.0 / 3.0), 2.0, 1e-12, "past the mode");
    }

    /// The stratum of each of 50 draws, in the order in which they are drawn.
    fn strata(key: &str) -> Vec<usize> {
        let draws = Uniform([0.0, 50.0]).draw(50, 1, key);
        draws.iter().map(|&draw| draw as usize).collect()
    }

    #[test]
    fn every_stratum_is_drawn_once_and_keys_are_shuffled_apart() {
        let mut sorted = strata("a");
        sorted.sort_unstable();
        assert_eq!(sorted, (0..50).collect::<Vec<_>>());

        assert_eq!(strata("a"), strata("a"));
        assert_ne!(strata("a"), strata("b"));
    }
}
