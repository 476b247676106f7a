//! The CF conventions' valid ranges, default fills and axes.
