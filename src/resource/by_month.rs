//! Running sums from which a reduction can give a mean for each calendar month.

use super::sweep::{self, Lanes};
use crate::record::Step;

const MONTHS: usize = 12;

/// The sums hold each month's values times their hours, and then each month's hours.
pub(crate) struct ByMonth;

impl ByMonth {
    /// How many running sums it takes.
    pub(crate) const SUMS: usize = 2 * MONTHS;

    /// Adds one node's `value` at `step`. A step that belongs to no month is left out.
    pub(crate) fn add(sums: &mut [f64], step: &Step, value: f64) {
        if let Some(month) = step.month {
            sums[month] += step.hours * value;
            sums[MONTHS + month] += step.hours;
        }
    }

    /// Does as [`add`](Self::add) does, across the lanes of a sweep. The step counts for `hours` at
    /// each node, so that one with no value can give it none.
    #[inline(always)]
    pub(crate) fn add_across(sums: &mut [Lanes], step: &Step, hours: &Lanes, values: &Lanes) {
        if let Some(month) = step.month {
            sweep::add(&mut sums[month], |lane| hours[lane] * values[lane]);
            sweep::add(&mut sums[MONTHS + month], |lane| hours[lane]);
        }
    }

    /// The mean of each month, which is NaN for a month with no step.
    pub(crate) fn means(sums: &[f64]) -> [f64; MONTHS] {
        std::array::from_fn(|month| sums[month] / sums[MONTHS + month])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::sweep::LANES;
    use super::*;
    use crate::record::Timeline;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(4))]

        #[test]
        fn each_lane_sums_as_one_node_does(
            months in prop::collection::vec(prop::collection::vec(0.0..30.0, LANES), MONTHS),
        ) {
            let mut swept = [Lanes::all(0.0); ByMonth::SUMS];
            let mut plain = [[0.0; ByMonth::SUMS]; LANES];
            for (step, values) in Timeline::even(MONTHS).steps.iter().zip(months) {
                let values = Lanes(values.try_into().unwrap());
                ByMonth::add_across(&mut swept, step, &Lanes::all(step.hours), &values);
                for lane in 0..LANES {
                    ByMonth::add(&mut plain[lane], step, values[lane]);
                }
            }

            for (lane, expected) in plain.iter().enumerate() {
                prop_assert_eq!(sweep::of_lane(&swept, lane), expected);
            }
        }
    }
}
