//! The built-in turbines, and the choice of a farm's turbine from its settings.

use super::curve::PowerCurve;
use super::messages;
use super::settings::WindSettings;
use crate::cell::Surface;
use crate::error::{Error, Result, ensure};
use crate::plant::{Context, DeviceDescription};
use crate::settings::{choice, unknown, word};

/// A curve may pass the turbine's rating a little. Beyond this assumed factor, one is a mistake.
const MAX_POWER_OVER_RATING: f64 = 1.15;
/// A curve that stays below this share of its rating is in another unit, or of another turbine.
const MIN_POWER_OVER_RATING: f64 = 0.5;

choice! {
    pub(super) enum Siting { Offshore, Onshore }
}

impl Siting {
    pub(super) fn surface(self) -> Surface {
        match self {
            Self::Offshore => Surface::Sea,
            Self::Onshore => Surface::Land,
        }
    }
}

choice! {
    /// How a turbine limits its power, which decides how thin air affects it.
    pub(crate) enum Regulation { Pitch, Stall }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Turbine {
    pub(super) name: &'static str,
    pub(super) rated_kw: f64,
    /// The rotor's diameter.
    pub(super) rotor_m: f64,
    pub(super) hub_m: f64,
    pub(super) siting: Siting,
    pub(super) regulation: Regulation,
    pub(super) small_farm: Option<SmallFarm>,
}

/// What Ángeles Pérez (2023) gives for a farm of about 200 kW.
#[derive(Debug, Clone, Copy)]
pub(super) struct SmallFarm {
    pub(super) turbines: u32,
    pub(super) capex_usd_per_kw: f64,
    pub(super) wake_loss: f64,
    /// The loss to wakes and cables together.
    pub(super) system_loss: f64,
}

/// The four utility turbines are those of NREL's turbine-models 0.2.2, and the four small ones
/// those of Ángeles Pérez (2023).
const TURBINES: [Turbine; 8] = [
    Turbine {
        name: "iea_15mw",
        rated_kw: 15_000.0,
        rotor_m: 240.0,
        hub_m: 150.0,
        siting: Siting::Offshore,
        regulation: Regulation::Pitch,
        small_farm: None,
    },
    Turbine {
        name: "nrel_5mw",
        rated_kw: 5000.0,
        rotor_m: 126.0,
        hub_m: 90.0,
        siting: Siting::Offshore,
        regulation: Regulation::Pitch,
        small_farm: None,
    },
    Turbine {
        name: "iea_3p4mw",
        rated_kw: 3370.0,
        rotor_m: 130.0,
        hub_m: 110.0,
        siting: Siting::Onshore,
        regulation: Regulation::Pitch,
        small_farm: None,
    },
    Turbine {
        name: "atb_5p5mw",
        rated_kw: 5500.0,
        rotor_m: 175.0,
        hub_m: 120.0,
        siting: Siting::Onshore,
        regulation: Regulation::Pitch,
        small_farm: None,
    },
    Turbine {
        name: "skystream_3p7",
        rated_kw: 2.4,
        rotor_m: 3.72,
        hub_m: 18.0,
        siting: Siting::Onshore,
        regulation: Regulation::Stall,
        small_farm: Some(SmallFarm {
            turbines: 87,
            capex_usd_per_kw: 5987.82,
            wake_loss: 0.0001,
            system_loss: 0.0167,
        }),
    },
    Turbine {
        name: "enair_200l",
        rated_kw: 10.0,
        rotor_m: 9.8,
        hub_m: 22.0,
        siting: Siting::Onshore,
        regulation: Regulation::Pitch,
        small_farm: Some(SmallFarm {
            turbines: 20,
            capex_usd_per_kw: 5042.59,
            wake_loss: 0.0115,
            system_loss: 0.0567,
        }),
    },
    Turbine {
        name: "enair_200",
        rated_kw: 20.0,
        rotor_m: 9.8,
        hub_m: 22.0,
        siting: Siting::Onshore,
        regulation: Regulation::Pitch,
        small_farm: Some(SmallFarm {
            turbines: 10,
            capex_usd_per_kw: 4547.19,
            wake_loss: 0.0085,
            system_loss: 0.0598,
        }),
    },
    Turbine {
        name: "enair_70pro",
        rated_kw: 5.5,
        rotor_m: 4.3,
        hub_m: 20.0,
        siting: Siting::Onshore,
        regulation: Regulation::Pitch,
        small_farm: Some(SmallFarm {
            turbines: 36,
            capex_usd_per_kw: 3715.54,
            wake_loss: 0.0,
            system_loss: 0.0240,
        }),
    },
];

impl Turbine {
    pub(super) fn built_in(name: &str) -> Option<Self> {
        TURBINES.into_iter().find(|turbine| turbine.name == name)
    }

    /// Whether its curve is only a cubic through the published cut-in and rated speeds.
    fn has_approximate_curve(&self) -> bool {
        self.name.starts_with("enair")
    }

    /// A built-in turbine's curve, from its rows in the table of all curves.
    pub(super) fn built_in_curve(&self) -> Result<PowerCurve> {
        let mut lines = include_str!("../../../tables/power_curves.csv").lines();
        let mut rows = vec![lines.next().expect("the table has a header")];
        rows.extend(lines.filter(|line| line.split(',').next() == Some(self.name)));
        PowerCurve::parse(self.name, &rows.join("\n"))
    }
}

/// The name and a description of each built-in turbine.
pub(super) fn descriptions() -> Vec<DeviceDescription> {
    let mut lines = Vec::new();
    for turbine in TURBINES {
        let description = format!(
            "{} kW, {} m rotor, {} m hub, {}",
            turbine.rated_kw,
            turbine.rotor_m,
            turbine.hub_m,
            word(turbine.siting)
        );
        lines.push(DeviceDescription {
            name: turbine.name,
            description,
        });
    }
    lines
}

/// The turbine and the curve that the settings describe.
pub(super) fn choose(
    context: &mut Context,
    settings: &WindSettings,
) -> Result<(Turbine, PowerCurve)> {
    let name = match (&settings.turbine, settings.siting) {
        (Some(name), _) => name.as_str(),
        (None, Some(Siting::Onshore)) => "iea_3p4mw",
        (None, _) => "iea_15mw",
    };
    // A curve that is given alone takes nothing from the default turbine.
    let is_curve_alone = settings.power_curve.is_some() && settings.turbine.is_none();
    let chosen_name = if is_curve_alone { None } else { Some(name) };
    let built_in = chosen_name.and_then(Turbine::built_in);

    let curve = load_curve(context, settings, name)?;
    let max_kw = curve.max_power_kw();
    let mut turbine = match built_in {
        Some(turbine) => turbine,
        None => users_turbine(settings, max_kw)?,
    };
    if settings.power_curve.is_some() {
        turbine.rated_kw = max_kw;
    }
    let turbine = overridden_by(turbine, settings);

    ensure(
        max_kw <= MAX_POWER_OVER_RATING * turbine.rated_kw,
        "rated_kw",
        &format!("the curve reaches {max_kw} kW, well above it; check both"),
    )?;
    if built_in.is_none() || settings.power_curve.is_some() {
        if let Some(speed_m_s) = curve.first_speed_beyond_betz(turbine.rotor_m) {
            context.warn(messages::power_curve_exceeds_betz(speed_m_s));
        }
        if curve.is_too_weak_for(turbine.rotor_m) {
            context.warn(messages::power_curve_too_weak(max_kw, turbine.rotor_m));
        } else if max_kw < MIN_POWER_OVER_RATING * turbine.rated_kw {
            context.warn(messages::power_curve_below_rating(max_kw, turbine.rated_kw));
        }
        if let Some(speed_m_s) = curve.late_peak_m_s() {
            context.warn(messages::power_curve_peaks_late(speed_m_s));
        }
        if let Some((from_m_s, to_m_s)) = curve.long_last_slope_m_s() {
            context.warn(messages::power_curve_slopes_to_zero(from_m_s, to_m_s));
        }
        if curve.seems_cut_short() {
            context.warn(messages::power_curve_ends_early(curve.cut_out_m_s()));
        }
    } else if turbine.has_approximate_curve() {
        context.warn(messages::power_curve_approximate());
    }

    context.resolve("rated_kw", turbine.rated_kw);
    context.resolve("hub_height_m", turbine.hub_m);
    context.resolve("rotor_m", turbine.rotor_m);
    context.resolve("turbine", chosen_name);
    context.resolve("siting", turbine.siting);
    Ok((turbine, curve))
}

/// The curve in `power_curve`, or else that of `name`, which is a built-in turbine or a path.
fn load_curve(context: &Context, settings: &WindSettings, name: &str) -> Result<PowerCurve> {
    if let Some(path) = &settings.power_curve {
        context.file("power_curve", path, PowerCurve::parse)
    } else if let Some(turbine) = Turbine::built_in(name) {
        turbine.built_in_curve()
    } else if name.contains(['.', '/']) {
        context.file("turbine", name, PowerCurve::parse)
    } else {
        let names = TURBINES.map(|turbine| turbine.name);
        Err(Error::setting("turbine", unknown("turbine", name, &names)))
    }
}

/// A turbine that is not built in, for which the settings must give the size and the siting.
fn users_turbine(settings: &WindSettings, rated_kw: f64) -> Result<Turbine> {
    let missing = |key: &str, remedy: &str| {
        let message = format!("a turbine with a curve of your own needs it; add {remedy}");
        Err(Error::setting(key, message))
    };
    let Some(hub_m) = settings.hub_height_m else {
        return missing("hub_height_m", "it");
    };
    let Some(rotor_m) = settings.rotor_m else {
        return missing("rotor_m", "it");
    };
    let Some(siting) = settings.siting else {
        return missing("siting", "\"onshore\" or \"offshore\"");
    };

    Ok(Turbine {
        name: "own",
        rated_kw,
        rotor_m,
        hub_m,
        siting,
        regulation: Regulation::Pitch,
        small_farm: None,
    })
}

/// Replaces each property of a turbine that the settings give.
fn overridden_by(turbine: Turbine, settings: &WindSettings) -> Turbine {
    Turbine {
        rated_kw: settings.rated_kw.unwrap_or(turbine.rated_kw),
        rotor_m: settings.rotor_m.unwrap_or(turbine.rotor_m),
        hub_m: settings.hub_height_m.unwrap_or(turbine.hub_m),
        siting: settings.siting.unwrap_or(turbine.siting),
        regulation: settings.regulation.unwrap_or(turbine.regulation),
        ..turbine
    }
}
