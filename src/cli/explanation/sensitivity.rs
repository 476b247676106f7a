//! What `--sensitivity` adds to an explanation: a tornado chart, and the break-even values.

use crate::cli::text;
use crate::plant::explain::Economics;
use crate::plant::sensitivity::{BreakEven, SWING, TornadoBar};
use crate::text::figures::plain;

/// The longest arm of the chart has this many characters.
const ARM_WIDTH: usize = 20;
/// The largest change is taken to be at least this, in USD/MWh, so that no length is 0 over 0.
const MIN_LARGEST_CHANGE: f64 = 1e-12;

/// One side of a bar.
#[derive(Clone, Copy)]
struct Arm {
    change_usd_per_mwh: f64,
    /// It is drawn with `-` if the assumption was lowered, and with `+` if it was raised.
    symbol: &'static str,
}

impl Arm {
    /// The two arms of a bar, with the one of the lower cost first.
    fn pair(bar: &TornadoBar, base_cost: f64) -> [Self; 2] {
        let lowered = Self {
            change_usd_per_mwh: bar.cost_at_low - base_cost,
            symbol: "-",
        };
        let raised = Self {
            change_usd_per_mwh: bar.cost_at_high - base_cost,
            symbol: "+",
        };
        if raised.change_usd_per_mwh < lowered.change_usd_per_mwh {
            [raised, lowered]
        } else {
            [lowered, raised]
        }
    }

    fn draw(self, largest_change: f64) -> String {
        let length = ARM_WIDTH as f64 * self.change_usd_per_mwh.abs() / largest_change;
        self.symbol.repeat(length.round() as usize)
    }
}

pub(super) fn tornado(economics: &Economics) -> String {
    let base_cost = economics.break_even.tariff_usd_per_mwh;
    let mut largest_change = MIN_LARGEST_CHANGE;
    for bar in &economics.sensitivity {
        for arm in Arm::pair(bar, base_cost) {
            largest_change = largest_change.max(arm.change_usd_per_mwh.abs());
        }
    }

    let mut rows = Vec::new();
    for bar in &economics.sensitivity {
        let [left, right] = Arm::pair(bar, base_cost);
        let left_arm = left.draw(largest_change);
        let right_arm = right.draw(largest_change);
        rows.push(vec![
            bar.assumption.name().english().to_owned(),
            plain(base_cost + left.change_usd_per_mwh),
            format!("{left_arm:>ARM_WIDTH$}|{right_arm}"),
            plain(base_cost + right.change_usd_per_mwh),
        ]);
    }

    format!(
        "\n  Levelised cost, {} USD/MWh, with each assumption {} % lower (-) and higher (+)\n{}",
        plain(base_cost),
        100.0 * SWING,
        text::columns("    ", &rows)
    )
}

pub(super) fn break_even(values: &BreakEven) -> String {
    let hint = match values.at_price {
        Some(_) => "",
        None => "; set finance.tariff_usd_per_mwh for more",
    };

    let mut rows = Vec::new();
    for (key, value) in text::fields_of(values) {
        let shown = if value.is_null() {
            "none".to_owned()
        } else {
            text::brief(&key, &value)
        };
        rows.push(vec![key, shown]);
    }

    format!(
        "\n  It breaks even at each of these{hint}\n{}",
        text::columns("    ", &rows)
    )
}
