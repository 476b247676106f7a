//! What tropical cyclones do at one place.

/// The statistics of cyclones in a cell. Winds are 10-minute means at 10 m over open water.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CycloneHazard {
    /// The wind of the run's return period. It is 0 where that is under storm force.
    pub(crate) wind_m_s: f64,
    /// The wind of 50 years, by which turbines are classed.
    pub(crate) wind_50_years_m_s: f64,
    /// The strongest wind of the record, at the place or near it.
    pub(crate) max_wind_m_s: f64,
    pub(crate) storms_per_year: f64,
    pub(crate) hurricanes_per_year: f64,
    pub(crate) major_hurricanes_per_year: f64,
    /// The share of a wind farm's towers that buckle in a year, if the rotors cannot yaw.
    pub(crate) loss_without_yaw: f64,
    pub(crate) loss_with_yaw: f64,
}

impl CycloneHazard {
    /// How many figures it has.
    pub(crate) const LEN: usize = 8;

    pub(crate) fn to_array(self) -> [f64; Self::LEN] {
        [
            self.wind_m_s,
            self.wind_50_years_m_s,
            self.max_wind_m_s,
            self.storms_per_year,
            self.hurricanes_per_year,
            self.major_hurricanes_per_year,
            self.loss_without_yaw,
            self.loss_with_yaw,
        ]
    }

    /// The inverse of [`to_array`](Self::to_array).
    #[inline(always)]
    pub(crate) fn from_array(figures: [f64; Self::LEN]) -> Self {
        Self {
            wind_m_s: figures[0],
            wind_50_years_m_s: figures[1],
            max_wind_m_s: figures[2],
            storms_per_year: figures[3],
            hurricanes_per_year: figures[4],
            major_hurricanes_per_year: figures[5],
            loss_without_yaw: figures[6],
            loss_with_yaw: figures[7],
        }
    }
}
