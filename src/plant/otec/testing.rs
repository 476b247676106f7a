//! The least-squares fit with which tests check the cost curves against their published points.

pub(in crate::plant) struct FittedLine {
    pub(in crate::plant) slope: f64,
    mean_x: f64,
    mean_y: f64,
}

impl FittedLine {
    /// Fits a straight line to points that are given as `[x, y]`.
    pub(in crate::plant) fn through(points: &[[f64; 2]]) -> Self {
        let count = points.len() as f64;
        let mean_x = points.iter().map(|[x, _]| x).sum::<f64>() / count;
        let mean_y = points.iter().map(|[_, y]| y).sum::<f64>() / count;

        let mut sum_xy = 0.0;
        let mut sum_xx = 0.0;
        for [x, y] in points {
            sum_xy += (x - mean_x) * (y - mean_y);
            sum_xx += (x - mean_x).powi(2);
        }
        Self {
            slope: sum_xy / sum_xx,
            mean_x,
            mean_y,
        }
    }

    pub(in crate::plant) fn value_at(&self, x: f64) -> f64 {
        self.mean_y + self.slope * (x - self.mean_x)
    }
}
