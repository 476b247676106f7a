//! The three Mexican contracts for distributed generation, as what a farm gains over having none.

use crate::calendar::{Calendar, Date, HOURS_PER_YEAR, weekday};
use crate::error::{Error, Result, ensure};
use crate::finance::price_year;
use crate::plant::Context;
use crate::record::Step;
use crate::settings::{check, choice, settings};
use crate::table::{Names, Table};

const HOURS: usize = HOURS_PER_YEAR as usize;
/// Net billing and net metering are open only to smaller plants.
const DISTRIBUTED_LIMIT_KW: f64 = 500.0;
/// The rate that the thesis's tables imply.
pub(super) const MXN_PER_USD: f64 = 20.1;
const COLUMNS: [Names; 3] = [
    &["load_kw", "carga_kw", "demanda_kw"],
    &["sell_usd_per_mwh", "sell_usd_mwh"],
    &["buy_usd_per_mwh", "buy_usd_mwh"],
];

choice! {
    pub(super) enum Kind { TotalSale, NetBilling, NetMetering }
}
choice! {
    pub(super) enum Tariff {
        /// CFE's hourly medium-voltage tariff of 2022: its energy charges only, without holidays.
        #[serde(rename = "gdmth_2022")]
        Gdmth2022,
    }
}

settings! {
    pub(super) struct Contract {
        /// total_sale, net_billing or net_metering.
        kind: Kind = Kind::TotalSale,
        /// What exports earn.
        sell_usd_per_mwh: f64 = 58.9 => "check::signed",
        /// What imports cost.
        buy_usd_per_mwh: f64 = 110.5 => "check::signed",
        /// Hourly purchase prices in place of the flat one: gdmth_2022.
        buy_tariff: Option<Tariff> = None,
        /// Clean-energy certificates, earned on exports.
        certificate_usd_per_mwh: f64 = 0.0 => "check::non_negative",
        /// The site's load, taken as flat.
        load_mwh_per_year: Option<f64> = None => "check::non_negative",
        /// Share of the output that the site uses itself, in place of netting hour by hour.
        self_consumption_share: Option<f64> = None => "check::share",
        /// Where neither a load nor a share is given, the site uses all the output.
        matched_load: bool = false,
        /// A CSV file of 24 or 8760 local hours, with any of load_kw, sell_usd_per_mwh and buy_usd_per_mwh.
        hourly: Option<String> = None,
        /// Local time less UTC.
        utc_offset_hours: f64 = -6.0 => "check::utc_offset",
        /// As in the thesis, charge the farm with the bill that the site pays with or without it.
        charge_residual_load: bool = false,
        /// The price year of these prices.
        cost_year: u32 = 2022 => "price_year",
    }
}

/// The load in kW, and the prices in USD/MWh of selling and of buying.
type Hour = [f64; 3];

/// A contract with its hours.
#[derive(Debug)]
pub(super) struct Market {
    contract: Contract,
    /// One for all hours, or one for each of a common year.
    hours: Vec<Hour>,
    /// The farm's output after losses, with every turbine at its rating.
    net_kw: f64,
}

impl Market {
    pub(super) fn new(
        context: &Context,
        contract: &Contract,
        capacity_kw: f64,
        net_kw: f64,
    ) -> Result<Self> {
        ensure(
            contract.kind == Kind::TotalSale || capacity_kw <= DISTRIBUTED_LIMIT_KW,
            "kind",
            "this contract is only for plants of up to 500 kW; use \"total_sale\"",
        )?;
        let flat = [
            contract
                .load_mwh_per_year
                .map_or(f64::NAN, |mwh| 1000.0 * mwh / HOURS_PER_YEAR),
            contract.sell_usd_per_mwh,
            contract.buy_usd_per_mwh,
        ];
        let mut hours = vec![
            flat;
            if contract.hourly.is_some() || contract.buy_tariff.is_some() {
                HOURS
            } else {
                1
            }
        ];
        if contract.buy_tariff.is_some() {
            hours
                .iter_mut()
                .zip(gdmth_2022())
                .for_each(|(hour, price)| hour[2] = price);
        }
        if let Some(path) = &contract.hourly {
            context.file("hourly", path, |name, text| {
                read_hours(name, text, &mut hours)
            })?;
        }
        let has_load = !hours[0][0].is_nan();
        let matched = (contract.matched_load && !has_load).then_some(1.0);
        let contract = Contract {
            self_consumption_share: contract.self_consumption_share.or(matched),
            ..contract.clone()
        };
        if contract.kind == Kind::NetMetering
            && !has_load
            && contract.self_consumption_share.is_none()
        {
            return Err(Error::input(
                "net metering needs the site's load. Add `load_mwh_per_year`, `hourly` or `self_consumption_share`",
            ));
        }
        hours
            .iter_mut()
            .filter(|_| !has_load)
            .for_each(|hour| hour[0] = 0.0);
        Ok(Self {
            contract,
            hours,
            net_kw,
        })
    }

    /// Whether income is not simply proportional to energy.
    pub(super) fn depends_on_timing(&self) -> bool {
        self.is_hourly()
            || (self.contract.kind == Kind::NetMetering
                && self.contract.self_consumption_share.is_none())
    }

    pub(super) fn is_hourly(&self) -> bool {
        self.hours.len() > 1
    }

    fn gain(&self, output_kw: f64, [load_kw, sell, buy]: Hour) -> f64 {
        let Contract {
            kind,
            certificate_usd_per_mwh,
            self_consumption_share,
            charge_residual_load,
            ..
        } = self.contract;
        let used_kw = if kind == Kind::NetMetering {
            self_consumption_share.map_or(output_kw.min(load_kw), |share| share * output_kw)
        } else {
            0.0
        };
        // The thesis takes off the imports; what is left of that here is the part that the farm
        // changes.
        let avoided = if charge_residual_load { 2.0 * buy } else { buy };
        let surplus = if charge_residual_load && kind == Kind::NetMetering {
            (used_kw - load_kw).max(0.0) * buy
        } else {
            0.0
        };
        (used_kw * avoided - surplus + (output_kw - used_kw) * (sell + certificate_usd_per_mwh))
            / 1000.0
    }

    /// What the farm gains at `share` of its rating: in the hour of `step`, or else over all hours.
    pub(super) fn usd_per_hour(&self, share: f64, step: Option<&Step>) -> f64 {
        let output_kw = share * self.net_kw;
        match step.and_then(|step| step.time) {
            Some(time) => {
                let hour =
                    (24.0 * (time.day_of_year - 1.0) + time.hour + self.contract.utc_offset_hours)
                        .floor() as i64;
                self.gain(
                    output_kw,
                    self.hours[hour.rem_euclid(self.hours.len() as i64) as usize],
                )
            }
            None => {
                self.hours
                    .iter()
                    .map(|hour| self.gain(output_kw, *hour))
                    .sum::<f64>()
                    / self.hours.len() as f64
            }
        }
    }

    /// The site's whole bill without the farm, where the farm is charged with it.
    pub(super) fn bill_usd_per_hour(&self) -> f64 {
        let charged = self.contract.charge_residual_load && self.contract.kind != Kind::TotalSale;
        f64::from(charged)
            * self
                .hours
                .iter()
                .map(|[load_kw, _, buy]| load_kw * buy / 1000.0)
                .sum::<f64>()
            / self.hours.len() as f64
    }
}

fn read_hours(name: &str, text: &str, hours: &mut [Hour]) -> Result<()> {
    let is_header = |cells: &[String]| {
        cells.iter().any(|cell| {
            COLUMNS
                .iter()
                .any(|names| names.contains(&crate::text::slug(cell).as_str()))
        })
    };
    let table = Table::parse(
        name,
        text,
        is_header,
        "a header with `load_kw`, `sell_usd_per_mwh` or `buy_usd_per_mwh`",
    )?;
    if ![24, HOURS, HOURS + 24].contains(&table.len()) {
        return Err(table.error(&format!(
            "has {} rows. Give one for each hour of a day (24) or of a year (8760), from midnight on 1 January",
            table.len()
        )));
    }
    for (part, names) in COLUMNS.iter().enumerate() {
        let Some(column) = table.find(names)? else {
            continue;
        };
        let values = table.numbers(column)?;
        if let Some(row) = values.iter().position(|&value| part == 0 && value < 0.0) {
            return Err(table.fault(row, "has a negative load. Give 0 or more"));
        }
        hours
            .iter_mut()
            .zip(values.iter().cycle())
            .for_each(|(hour, value)| hour[part] = *value);
    }
    Ok(())
}

/// The energy charge of each hour of 2022, in USD/MWh.
pub(super) fn gdmth_2022() -> Vec<f64> {
    let charges = Table::built_in(
        include_str!("../../../tables/gdmth_2022.csv"),
        [
            "base_mxn_per_kwh",
            "intermediate_mxn_per_kwh",
            "peak_mxn_per_kwh",
        ],
    );
    let midnight = |month, day| {
        Calendar::Gregorian
            .seconds(Date::midnight(2022, month, day))
            .unwrap_or_default()
    };
    // From the first Sunday of April to the last of October.
    let summer = midnight(4, 3)..midnight(10, 30);
    let price = |hour: i64| {
        let seconds = midnight(1, 1) + 3600 * hour;
        let (base_until, peak) = match (summer.contains(&seconds), weekday(seconds)) {
            (true, 0) => (19, 0..0),
            (true, 6) => (7, 0..0),
            (true, _) => (6, 20..22),
            (false, 0) => (18, 0..0),
            (false, 6) => (8, 19..21),
            (false, _) => (6, 18..22),
        };
        let period = if hour % 24 < base_until {
            0
        } else {
            1 + usize::from(peak.contains(&(hour % 24)))
        };
        1000.0 * charges[Calendar::Gregorian.date(seconds).month as usize - 1][period] / MXN_PER_USD
    };
    (0..HOURS as i64).map(price).collect()
}
