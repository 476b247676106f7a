//! Turbines and their power curves.

use std::f64::consts::FRAC_PI_4;

use crate::error::Result;
use crate::numerics::TWO_TO_52;
use crate::resource::Derived;
use crate::resource::wind::air::STANDARD_DENSITY;
use crate::settings::choice;
use crate::table::{Names, Table};

const SPEED: Names = &[
    "wind_speed_m_s",
    "speed_m_s",
    "wind_speed",
    "speed",
    "velocidad_m_s",
    "velocidad_del_viento_m_s",
    "velocidad",
    "v_m_s",
];
const POWER: Names = &["power_kw", "potencia_kw", "p_kw", "kw"];
/// A curve's segments are found through an index with steps of this many m/s.
const INDEX_STEP_M_S: f64 = 1.0 / 256.0;

choice! {
    pub(super) enum Siting { Offshore, Onshore }
}
choice! {
    /// How a turbine limits its power, which decides how thin air affects it.
    pub(super) enum Regulation { Pitch, Stall }
}

/// What Ángeles Pérez (2023) gives for a farm of about 200 kW.
#[derive(Debug, Clone, Copy)]
pub(super) struct SmallFarm {
    pub(super) turbines: u32,
    pub(super) capex_usd_per_kw: f64,
    pub(super) wake_loss: f64,
    /// Wakes and cables together.
    pub(super) system_loss: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Turbine {
    pub(super) name: &'static str,
    pub(super) rated_kw: f64,
    pub(super) rotor_m: f64,
    pub(super) hub_m: f64,
    pub(super) siting: Siting,
    pub(super) regulation: Regulation,
    pub(super) small: Option<SmallFarm>,
}

impl Turbine {
    const fn new(
        name: &'static str,
        rated_kw: f64,
        rotor_m: f64,
        hub_m: f64,
        siting: Siting,
    ) -> Self {
        Self {
            name,
            rated_kw,
            rotor_m,
            hub_m,
            siting,
            regulation: Regulation::Pitch,
            small: None,
        }
    }

    const fn in_small_farm(
        self,
        turbines: u32,
        capex_usd_per_kw: f64,
        wake_loss: f64,
        system_loss: f64,
    ) -> Self {
        Self {
            small: Some(SmallFarm {
                turbines,
                capex_usd_per_kw,
                wake_loss,
                system_loss,
            }),
            ..self
        }
    }

    /// Whether its curve is only a cubic through the published cut-in and rated speeds.
    pub(super) fn is_approximate(&self) -> bool {
        self.name.starts_with("enair")
    }

    pub(super) fn curve(&self) -> Result<Curve> {
        let all = include_str!("../../../tables/power_curves.csv");
        let own = all
            .lines()
            .enumerate()
            .filter(|(at, line)| *at == 0 || line.split(',').next() == Some(self.name));
        Curve::parse(
            self.name,
            &own.map(|(_, line)| line).collect::<Vec<_>>().join("\n"),
        )
    }
}

pub(super) fn listed() -> Vec<[String; 2]> {
    let line = |Turbine {
                    name,
                    rated_kw,
                    rotor_m,
                    hub_m,
                    siting,
                    ..
                }: Turbine| {
        [
            name.to_owned(),
            format!(
                "{rated_kw} kW, {rotor_m} m rotor, {hub_m} m hub, {}",
                crate::settings::word(siting)
            ),
        ]
    };
    TURBINES.map(line).into()
}

pub(super) const TURBINES: [Turbine; 8] = [
    Turbine::new("iea_15mw", 15_000.0, 240.0, 150.0, Siting::Offshore),
    Turbine::new("nrel_5mw", 5000.0, 126.0, 90.0, Siting::Offshore),
    Turbine::new("iea_3p4mw", 3370.0, 130.0, 110.0, Siting::Onshore),
    Turbine::new("atb_5p5mw", 5500.0, 175.0, 120.0, Siting::Onshore),
    Turbine {
        regulation: Regulation::Stall,
        ..Turbine::new("skystream_3p7", 2.4, 3.72, 18.0, Siting::Onshore)
            .in_small_farm(87, 5987.82, 0.0001, 0.0167)
    },
    Turbine::new("enair_200l", 10.0, 9.8, 22.0, Siting::Onshore)
        .in_small_farm(20, 5042.59, 0.0115, 0.0567),
    Turbine::new("enair_200", 20.0, 9.8, 22.0, Siting::Onshore)
        .in_small_farm(10, 4547.19, 0.0085, 0.0598),
    Turbine::new("enair_70pro", 5.5, 4.3, 20.0, Siting::Onshore)
        .in_small_farm(36, 3715.54, 0.0, 0.0240),
];

/// Power against speed at the hub, in air of standard density.
#[derive(Debug, Clone)]
pub(super) struct Curve {
    /// Pairs of m/s and kW, by rising speed.
    points: Vec<(f64, f64)>,
    /// For each step of speed, the segment at its start. The last one is past the curve.
    index: Derived<Vec<u16>>,
    /// With one of no power before the curve, and one after it.
    segments: Derived<Vec<Segment>>,
}

/// A straight part of a curve.
#[derive(Clone, Copy)]
struct Segment {
    start: (f64, f64),
    slope: f64,
    /// The first speed past it.
    end_m_s: f64,
}

impl Curve {
    pub(super) fn parse(name: &str, text: &str) -> Result<Self> {
        let table = Table::with_columns(name, text, &[SPEED, POWER])?;
        let points: Vec<(f64, f64)> = table
            .numbers(table.require(SPEED)?)?
            .into_iter()
            .zip(table.numbers(table.require(POWER)?)?)
            .collect();
        if !(2..=10_000).contains(&points.len()) || points.iter().all(|point| point.1 == 0.0) {
            return Err(table.error("needs from 2 to 10,000 points, with some power. Add them"));
        }
        if let Some(row) = points
            .iter()
            .position(|&(speed, power)| power < 0.0 || !(0.0..=100.0).contains(&speed))
        {
            return Err(table.fault(
                row,
                "has a negative power, or a speed outside 0 to 100 m/s. Mend it",
            ));
        }
        if let Some(row) = points.windows(2).position(|pair| pair[1].0 <= pair[0].0) {
            return Err(table.fault(
                row + 1,
                "has a speed no higher than the one before. Give one curve, by rising speed",
            ));
        }
        let idle = |end_m_s| Segment {
            start: (0.0, 0.0),
            slope: 0.0,
            end_m_s,
        };
        let straight = |ends: &[(f64, f64)]| Segment {
            start: ends[0],
            slope: (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0),
            end_m_s: ends[1].0,
        };
        let mut segments: Vec<Segment> = [idle(points[0].0)]
            .into_iter()
            .chain(points.windows(2).map(straight))
            .chain([idle(f64::NAN)])
            .collect();
        // The turbine still runs at its last speed.
        segments[points.len() - 1].end_m_s = points[points.len() - 1].0.next_up();
        let steps = (points[points.len() - 1].0 / INDEX_STEP_M_S) as usize + 2;
        let at = |step: usize| {
            segments.partition_point(|segment| segment.end_m_s <= step as f64 * INDEX_STEP_M_S)
                as u16
        };
        Ok(Self {
            index: Derived((0..steps).map(at).collect()),
            segments: Derived(segments),
            points,
        })
    }

    /// Its first and last speed. Outside them the turbine stands still.
    pub(super) fn span(&self) -> (f64, f64) {
        (self.points[0].0, self.points[self.points.len() - 1].0)
    }

    pub(super) fn largest_kw(&self) -> f64 {
        self.points.iter().map(|point| point.1).fold(0.0, f64::max)
    }

    pub(super) fn power_kw(&self, speed_m_s: f64) -> f64 {
        let mut value = [speed_m_s];
        self.turn_into_kw(&mut value);
        value[0]
    }

    /// The first loop vectorises. The second has no branch that depends on the wind, but for a rare
    /// step to the next segment.
    #[inline(always)]
    pub(super) fn turn_into_kw<const N: usize>(&self, speeds_m_s: &mut [f64; N]) {
        let (index, segments) = (&self.index.0[..], &self.segments.0[..]);
        let (mut steps, last) = ([0; N], (index.len() - 1) as f64);
        for (step, speed) in steps.iter_mut().zip(speeds_m_s.iter()) {
            let place = speed / INDEX_STEP_M_S - 0.5;
            let place = if place > 0.0 { place } else { 0.0 };
            *step = (if place < last { place } else { last } + TWO_TO_52).to_bits() as u32;
        }
        for (value, &step) in speeds_m_s.iter_mut().zip(&steps) {
            let (mut at, speed) = (usize::from(index[step as usize]), *value);
            while segments[at].end_m_s <= speed {
                at += 1;
            }
            let Segment { start, slope, .. } = segments[at];
            *value = start.1 + slope * (speed - start.0);
        }
    }

    /// The first speed at which it claims more of the wind's power than any rotor can take.
    pub(super) fn beyond_betz(&self, rotor_m: f64) -> Option<f64> {
        let limit_kw = |speed: f64| {
            16.0 / 27.0 * 0.5 * STANDARD_DENSITY * FRAC_PI_4 * rotor_m * rotor_m * speed.powi(3)
                / 1000.0
        };
        self.points
            .iter()
            .find(|&&(speed, power)| power > limit_kw(speed))
            .map(|point| point.0)
    }
}
