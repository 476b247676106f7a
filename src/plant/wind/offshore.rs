//! Offshore cost and losses by depth and distance: NREL's ORCA model (Beiter et al. 2016), with the
//! coefficients of NRWAL 0.0.11, for 40 turbines of 15 MW. Amounts are in 2015 USD.

use crate::numerics::polynomial;

const TURBINES: f64 = 40.0;
const TURBINES_USD: f64 = 736_320_000.0;
pub(super) const FARM_KW: f64 = 600_000.0;
/// NRWAL's own factor from 2015 to 2022 dollars.
pub(super) const TO_2022_USD: f64 = 1.25;
/// The fits hold no further, in m and km.
pub(super) const DEEPEST_FIXED_M: f64 = 60.0;
pub(super) const DEEPEST_M: f64 = 1000.0;
pub(super) const FURTHEST_KM: f64 = 200.0;
pub(super) const FURTHEST_PORT_KM: f64 = 500.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Foundation {
    /// A monopile.
    Fixed,
    /// A semi-submersible.
    Floating,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Site {
    pub(super) foundation: Foundation,
    pub(super) depth_m: f64,
    pub(super) cable_km: f64,
    pub(super) port_km: f64,
    pub(super) mean_hs_m: f64,
    /// Share of the installation's time lost to weather.
    pub(super) weather_downtime: f64,
    pub(super) spur_km: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Farm {
    pub(super) substructure: f64,
    pub(super) foundation: f64,
    pub(super) turbine_install: f64,
    pub(super) substructure_install: f64,
    pub(super) port_staging: f64,
    pub(super) array_cable: f64,
    pub(super) export_cable: f64,
    pub(super) opex_per_year: f64,
    pub(super) availability: f64,
    technical_loss: f64,
    development: f64,
}

impl Site {
    pub(super) fn farm(&self) -> Farm {
        // The fits run wild in the shallows, and at no distance or wave height.
        let (d, s, h) = (
            self.depth_m.max(10.0),
            self.port_km.max(1.0),
            self.mean_hs_m.max(0.1),
        );
        let share = 0.01 * TURBINES;
        let at_sea = share / (1.0 - self.weather_downtime);
        let upkeep = 1e6 * (0.4728 * TURBINES.ln() - 1.2386);
        match self.foundation {
            Foundation::Fixed => Farm {
                substructure: 0.888
                    * TURBINES
                    * (3230.0
                        * (2.771_889_7
                            + 1.036_719_2 * 10f64.sqrt()
                            + 0.001_265_190_1 * d * d.sqrt())
                        .exp()
                        + 7250.0 * (64.4 + 0.8 * d)),
                foundation: 0.8868
                    * TURBINES
                    * 2250.0
                    * (1.262_667_1 + 0.727_710_23 * 10f64.sqrt() + 1.147_639_9 * d.ln()).exp(),
                turbine_install: 0.9037
                    * 1.854_06
                    * at_sea
                    * (polynomial(
                        &[
                            57_108_119.0,
                            1_166_745.7,
                            -58_333.39,
                            1217.1,
                            -10.57,
                            0.032_33,
                        ],
                        d,
                    ) + 24_986.8 * s),
                substructure_install: 0.8489
                    * at_sea
                    * (0.648_534_94 + 4.6144e-5 * d * d).exp()
                    * (polynomial(&[176_860_000.0, -2.262e9, 1.208_07e10], 1.0 / d)
                        + 257_702.74 * s
                        - 2_558_888.2 * s / d),
                port_staging: 25e6
                    + share
                        * (polynomial(&[7_533_930.2, -116_296.09, 1084.05, -1.22], d)
                            - 1425.02 * s)
                        / (1.0 - 0.0132 * d + 8.83e-5 * d * d - 5.34e-4 * s + 2.38e-7 * s * s),
                array_cable: 0.8952 * 0.8 * polynomial(&[221_197_699.89, 207_619.8, -34.8], d),
                export_cable: 0.75e6
                    * polynomial(
                        &[
                            83.12,
                            9.406_941_422_1,
                            -0.056_143_338_9,
                            2.190_971e-4,
                            -4.236e-7,
                            3e-10,
                        ],
                        self.cable_km,
                    ),
                opex_per_year: 0.8728 * 18_880_383.0
                    + 0.858 * upkeep * (31.314 + 4.3079 * s.ln() + 7.3227 * h + 2.1306 * h * h),
                availability: 1.02 * (0.9742 + 1.67e-5 * s - 0.0442 * h + 0.0006 * h * h),
                technical_loss: 0.01,
                development: 0.9797,
            },
            Foundation::Floating => Farm {
                substructure: 0.8584 * TURBINES * 8_782_650.04,
                foundation: 0.8871
                    * TURBINES
                    * (3286.77 * polynomial(&[756.78, 0.3345, 0.001], d) + 607_951.25),
                turbine_install: 0.9043 * at_sea * (59_608_000.0 + 120_833.33 * s),
                substructure_install: 0.8328
                    * at_sea
                    * (23_658_000.0 + 11_625.0 * d + 35_450.12 * s),
                port_staging: 25e6 + share * (15_896_470.0 + 2975.0 * d + 28_265.73 * s),
                array_cable: 0.867 * 0.8 * polynomial(&[241_787_966.27, 218_147.85, -36.56], d),
                export_cable: 0.75e6
                    * polynomial(
                        &[
                            83.12,
                            9.685_582_957_3,
                            -0.059_066_630_9,
                            2.3078e-4,
                            -4.45e-7,
                            3e-10,
                        ],
                        self.cable_km,
                    ),
                opex_per_year: 0.8727 * 18_880_383.0
                    + 0.8596
                        * upkeep
                        * (26.236_675 + 5.470_217 * h * h * h.ln() + 0.563_568 * s.ln().powi(2)),
                availability: 1.02 * (0.9735 + 1.7e-5 * s - 0.0384 * h - 0.0039 * h * h),
                technical_loss: 0.011_979_01,
                development: 0.9641,
            },
        }
    }

    pub(super) fn electrical_loss(&self) -> f64 {
        let by_length = [
            2.202_241_12,
            0.040_730_336_732_160_3,
            -3.712_532_582e-4,
            1.652_533_8e-6,
            -3.547_544e-9,
            2.9271e-12,
        ];
        (polynomial(&by_length, self.cable_km) + 6.041_21e-4 * self.depth_m.max(10.0)) / 100.0
    }
}

impl Farm {
    /// With lease, development, management, insurance, contingencies, decommissioning and
    /// construction finance.
    pub(super) fn capex(&self, spur_km: f64) -> f64 {
        let install = self.turbine_install + self.substructure_install;
        let works = self.substructure
            + self.foundation
            + install
            + self.port_staging
            + self.array_cable
            + self.export_cable
            + 3_922_000.0 * spur_km;
        let hard =
            TURBINES_USD + 50e6 + works + (0.04 * self.development + 0.02) * (works + TURBINES_USD);
        1.043_012_405_8 * (hard + 0.023 * hard + 0.0575 * (hard - install) + 0.5175 * install)
    }

    /// Technical and environmental losses together.
    pub(super) fn other_loss(&self) -> f64 {
        1.0 - (1.0 - self.technical_loss) * (1.0 - 0.0159)
    }
}
