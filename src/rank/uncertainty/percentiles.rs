//! The percentiles of a cell's levelised cost, and the probability that the plant pays.
//!
//! Which draws lie at the percentiles depends only on the proportions of a cell's costs. So the
//! draws are sorted once for each rounded set of proportions, and a cell then prices three of them.
//! The plain twin, in the tests, prices and sorts every draw for the cell itself.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::Draws;
use super::mix::{CostMix, YEARLY_WEIGHTS, yearly_magnitude};
use crate::finance::CostParts;

/// The probabilities of P10, P50 and P90.
const PERCENTILES: [f64; 3] = [0.1, 0.5, 0.9];
/// Two cells share one order of the draws if each cost's share of the whole rounds alike to this
/// step.
const MIX_STEP: f64 = 0.002;
/// The memo is emptied once it holds this many draws, which take 16 MiB.
const MAX_MEMO_DRAWS: usize = 4 << 20;

/// Costs and tariffs are divided by, so they are taken as at least this many USD/MWh.
const MIN_TOTAL_COST: f64 = 1e-9;
const MIN_TARIFF: f64 = 1e-12;
/// A levelised cost of this many USD/MWh is as good as infinite, and is written as no data.
const MAX_LEVELISED_COST: f64 = 1e30;

/// The order of the draws for each mix of costs that has been met so far.
#[derive(Default)]
pub(crate) struct DrawOrderMemo(HashMap<MixKey, DrawOrder>);

/// The proportions of a [`CostMix`], in whole steps of [`MIX_STEP`].
#[derive(PartialEq, Eq, Hash)]
struct MixKey {
    /// Each part's share of the total cost: first those of the base, and then those of each slope.
    shares: SmallVec<[i32; 16]>,
    /// The yearly loss of capital, over the capital's own yearly weight.
    loss: i32,
    /// The logarithm of the plant's yearly cost in USD, or 0 where its size does not matter.
    log_size: i32,
    /// The logarithm of the factor on the energy at which the plant reaches its rating.
    log_headroom: Option<i32>,
}

/// What sorting the draws for one [`MixKey`] shows.
struct DrawOrder {
    /// The index of the draw at each of the [`PERCENTILES`].
    percentile_draws: [usize; 3],
    /// Each draw's break-even price for a total cost of 1, in rising order. Where the tariff
    /// varies, it is over that draw's tariff. It is empty for a plant with no price.
    break_even_prices: Vec<f32>,
}

impl Draws {
    /// The three percentiles in USD/MWh, and then the probability that the plant pays. A figure
    /// that does not exist is NaN.
    pub(crate) fn figures(&self, mix: &CostMix, memo: &mut DrawOrderMemo) -> [f64; 4] {
        let total_cost: f64 = mix.coefficients().map(yearly_magnitude).sum();
        let total_cost = total_cost.max(MIN_TOTAL_COST);
        let key = MixKey::new(mix, total_cost, self.depends_on_size());

        if memo.0.len() * self.draws.len() > MAX_MEMO_DRAWS {
            memo.0.clear();
        }
        let order = memo.0.entry(key).or_insert_with_key(|key| self.sort(key));

        let [p10, p50, p90] = self.percentiles(order, mix);
        let probability = self.probability_of_paying(order, mix, total_cost);
        [p10, p50, p90, probability]
    }

    /// Whether the finance holds a sum of money that does not grow with the plant. If so, the
    /// plant's size bears on the order of the draws, as well as its proportions.
    fn depends_on_size(&self) -> bool {
        let has_credit = self.draws[0].engine.terms().credit_usd_per_year != 0.0;
        has_credit || !self.base_engine.terms().tax_brackets.is_empty()
    }

    /// Sorts the draws for the mix that `key` stands for. That is no one cell's mix, so no result
    /// depends on which cell came first.
    fn sort(&self, key: &MixKey) -> DrawOrder {
        let costs = self.costs(&key.to_mix());
        DrawOrder {
            percentile_draws: percentile_draws(&costs),
            break_even_prices: self.break_even_prices(&costs),
        }
    }

    fn break_even_prices(&self, costs: &[f64]) -> Vec<f32> {
        if !self.has_price() {
            return Vec::new();
        }

        let mut prices = Vec::with_capacity(costs.len());
        for (draw, &cost) in self.draws.iter().zip(costs) {
            let price = match draw.tariff_usd_per_mwh {
                Some(tariff) => cost / tariff.max(MIN_TARIFF),
                None => cost,
            };
            prices.push(price as f32);
        }
        prices.sort_unstable_by(f32::total_cmp);
        prices
    }

    /// Prices the draws at the percentiles for the cell's exact costs.
    fn percentiles(&self, order: &DrawOrder, mix: &CostMix) -> [f64; 3] {
        let mut costs = [f64::NAN; 3];
        for (percentile, draw) in costs.iter_mut().zip(order.percentile_draws) {
            let cost = self.draws[draw].levelised_cost(mix);
            if cost.abs() < MAX_LEVELISED_COST {
                *percentile = cost;
            }
        }

        // The order is that of a rounded mix, so two close draws may have changed places.
        costs.sort_by(f64::total_cmp);
        costs
    }

    /// The share of the draws in which the levelised cost is no higher than the price.
    fn probability_of_paying(&self, order: &DrawOrder, mix: &CostMix, total_cost: f64) -> f64 {
        let price = if self.varies_tariff() {
            // Each break-even price is already over its own draw's tariff.
            1.0
        } else if let Some(price) = mix.price_usd_per_mwh {
            price
        } else {
            return f64::NAN;
        };

        let paying_draws = order
            .break_even_prices
            .partition_point(|&break_even| f64::from(break_even) * total_cost <= price);
        paying_draws as f64 / self.draws.len() as f64
    }
}

impl MixKey {
    fn new(mix: &CostMix, total_cost: f64, depends_on_size: bool) -> Self {
        let mut shares = SmallVec::new();
        for costs in mix.coefficients() {
            let parts = costs.zip_with(YEARLY_WEIGHTS, |cost, weight| cost * weight / total_cost);
            shares.extend_from_slice(&parts.to_array().map(to_steps));
        }

        let log_size = if depends_on_size {
            to_steps((total_cost * mix.output_mwh).ln())
        } else {
            0
        };
        Self {
            shares,
            loss: to_steps(mix.loss_share / YEARLY_WEIGHTS.capital),
            log_size,
            log_headroom: mix.energy_headroom.map(|factor| to_steps(factor.ln())),
        }
    }

    /// The mix that has just these proportions, and a total cost of 1 for each MWh.
    fn to_mix(&self) -> CostMix {
        let (coefficients, _) = self.shares.as_chunks::<{ CostParts::COUNT }>();
        let (base, slopes) = coefficients.split_first().expect("a mix has base costs");
        CostMix {
            base: costs_with_shares(base),
            slopes: slopes.iter().map(costs_with_shares).collect(),
            loss_share: from_steps(self.loss) * YEARLY_WEIGHTS.capital,
            output_mwh: from_steps(self.log_size).exp(),
            energy_headroom: self.log_headroom.map(|steps| from_steps(steps).exp()),
            price_usd_per_mwh: None,
        }
    }
}

fn to_steps(value: f64) -> i32 {
    (value / MIX_STEP).round() as i32
}

fn from_steps(steps: i32) -> f64 {
    f64::from(steps) * MIX_STEP
}

fn costs_with_shares(steps: &[i32; CostParts::COUNT]) -> CostParts {
    let shares = CostParts::from_array(steps.map(from_steps));
    shares.zip_with(YEARLY_WEIGHTS, |share, weight| share / weight)
}

/// The index of the draw at each of the [`PERCENTILES`]. Of equal costs, the earlier draw is lower.
fn percentile_draws(costs: &[f64]) -> [usize; 3] {
    let by_cost = |a: &usize, b: &usize| costs[*a].total_cmp(&costs[*b]).then(a.cmp(b));
    let mut draws: Vec<usize> = (0..costs.len()).collect();
    PERCENTILES.map(|probability| {
        let rank = nearest_rank(probability, costs.len());
        let (_, draw, _) = draws.select_nth_unstable_by(rank, by_cost);
        *draw
    })
}

/// The place, from 0, of a percentile among `count` sorted values.
fn nearest_rank(probability: f64, count: usize) -> usize {
    (probability * (count - 1) as f64).round() as usize
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;
    use smallvec::smallvec;

    use super::super::Distribution::Uniform;
    use super::super::draws::{Draw, Multiplier};
    use super::*;
    use crate::finance::Engine;
    use crate::plant::{Product, Rating};
    use crate::testing::{assert_near, assert_relative, seeded};

    const DRAWS: usize = 300;

    /// The plain twin of [`Draws::figures`]. It prices every draw for the cell's own costs.
    fn plain_figures(draws: &Draws, mix: &CostMix) -> [f64; 4] {
        let mut costs = draws.costs(mix);

        let mut paying_draws = 0;
        for (draw, &cost) in draws.draws.iter().zip(&costs) {
            let price = draw.tariff_usd_per_mwh.or(mix.price_usd_per_mwh).unwrap();
            if cost <= price {
                paying_draws += 1;
            }
        }

        costs.sort_by(f64::total_cmp);
        let [p10, p50, p90] = PERCENTILES.map(|share| costs[nearest_rank(share, costs.len())]);
        [p10, p50, p90, f64::from(paying_draws) / costs.len() as f64]
    }

    /// Draws of the discount rate, the three multipliers, one cost setting and perhaps the tariff.
    fn varied_draws(credit_usd: f64, varies_tariff: bool) -> Draws {
        let rates = Uniform([0.05, 0.12]).draw(DRAWS, 1, "rate");
        let positions = Uniform([0.0, 1.0]).draw(DRAWS, 1, "cost");
        let tariffs = Uniform([150.0, 350.0]).draw(DRAWS, 1, "tariff");

        let mut draws = Vec::new();
        for index in 0..DRAWS {
            let rate = rates[index];
            let terms = format!("discount_rate = {rate}\ncredit_usd_per_year = {credit_usd}");
            draws.push(Draw {
                cost_positions: vec![positions[index]],
                tariff_usd_per_mwh: varies_tariff.then_some(tariffs[index]),
                ..Draw::unvaried(Arc::new(Engine::from_toml(&terms).unwrap()))
            });
        }
        for multiplier in Multiplier::ALL {
            let factors = Uniform([0.8, 1.25]).draw(DRAWS, 1, multiplier.key());
            for (draw, factor) in draws.iter_mut().zip(factors) {
                draw.multipliers.scale(multiplier, factor);
            }
        }

        Draws {
            base_engine: draws[0].engine.clone(),
            draws,
            varied_costs: Vec::new(),
            product: Product::Electricity,
            has_base_price: true,
            rating: Rating::Nameplate,
            max_energy_factor: 1.25,
            notices: Vec::new(),
        }
    }

    prop_compose! {
        fn any_mix()(
            capital in 800.0..2500.0,
            fixed in 20.0..100.0,
            variable in 0.0..20.0,
            added_capital in 0.0..600.0,
            output_mwh in 5e4..1e5,
            energy_headroom in prop::option::of(0.9..1.25),
            loss_share in prop_oneof![Just(0.0), 0.0..0.03],
        ) -> CostMix {
            let free = CostParts::from_array([0.0; CostParts::COUNT]);
            CostMix {
                base: CostParts { capital, fixed, variable, ..free },
                slopes: smallvec![CostParts { capital: added_capital, ..free }],
                loss_share,
                output_mwh,
                energy_headroom,
                price_usd_per_mwh: Some(250.0),
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn the_memo_gives_what_sorting_every_cell_gives(
            mixes in prop::collection::vec(any_mix(), 20),
            credit_usd in prop::sample::select(vec![0.0, 1e6]),
            varies_tariff in any::<bool>(),
        ) {
            let draws = varied_draws(credit_usd, varies_tariff);
            let mut memo = DrawOrderMemo::default();
            for mix in &mixes {
                let found = draws.figures(mix, &mut memo);
                let [percentiles @ .., probability] = plain_figures(&draws, mix);

                for (found, expected) in found.into_iter().zip(percentiles) {
                    assert_relative(found, expected, MIX_STEP, "percentile");
                }
                assert_near(found[3], probability, 0.02, "probability of paying");
            }
        }
    }
}
