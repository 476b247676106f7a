//! The three Mexican contracts for distributed generation, as what a farm gains over having none.
//!
//! They follow Ángeles Pérez (2023), who nets the site's load hour by hour. Each hour earns:
//!
//! ```text
//! total sale, net billing   output × (sell + certificate)
//! net metering              used on site × buy + exported × (sell + certificate)
//! ```

use super::gdmth;
use crate::calendar::{HOURS_PER_DAY, HOURS_PER_YEAR};
use crate::conversions::KW_PER_MW;
use crate::error::{Error, Result, ensure};
use crate::finance::price_year;
use crate::plant::Context;
use crate::record::Step;
use crate::settings::{check, choice, settings};
use crate::table::{Names, Table};
use crate::text::slug;

const HOURS_IN_DAY: usize = HOURS_PER_DAY as usize;
const HOURS_IN_COMMON_YEAR: usize = HOURS_PER_YEAR as usize;
const HOURS_IN_LEAP_YEAR: usize = HOURS_IN_COMMON_YEAR + HOURS_IN_DAY;

/// Net billing and net metering are open only to plants up to this size (Ángeles Pérez 2023).
const MAX_DISTRIBUTED_KW: f64 = 500.0;

const LOAD_COLUMN: Names = &["load_kw", "carga_kw", "demanda_kw"];
const SELL_COLUMN: Names = &["sell_usd_per_mwh", "sell_usd_mwh"];
const BUY_COLUMN: Names = &["buy_usd_per_mwh", "buy_usd_mwh"];

choice! {
    pub(super) enum ContractKind { TotalSale, NetBilling, NetMetering }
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
        kind: ContractKind = ContractKind::TotalSale,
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
        /// A CSV file of 24 or 8760 local hours, with any of load_kw, sell_usd_per_mwh and
        /// buy_usd_per_mwh.
        hourly: Option<String> = None,
        /// Local time less UTC.
        utc_offset_hours: f64 = -6.0 => "check::utc_offset",
        /// As in the thesis, charge the farm with the bill that the site pays with or without it.
        charge_residual_load: bool = false,
        /// The price year of these prices.
        cost_year: u32 = 2022 => "price_year",
    }
}

/// The site's load and the prices in one hour.
#[derive(Debug, Clone, Copy)]
struct MarketHour {
    load_kw: f64,
    sell_usd_per_mwh: f64,
    buy_usd_per_mwh: f64,
}

/// A contract with its hours.
#[derive(Debug)]
pub(crate) struct Market {
    contract: Contract,
    /// There is one for all hours, or one for each hour of a common year, in local time.
    hours: Vec<MarketHour>,
    /// The farm's output after losses, with every turbine at its rating.
    net_capacity_kw: f64,
}

impl Market {
    pub(super) fn new(
        context: &Context,
        contract: &Contract,
        capacity_kw: f64,
        net_capacity_kw: f64,
    ) -> Result<Self> {
        ensure(
            contract.kind == ContractKind::TotalSale || capacity_kw <= MAX_DISTRIBUTED_KW,
            "kind",
            "this contract is only for plants of up to 500 kW; use \"total_sale\"",
        )?;

        let mut hourly = match &contract.hourly {
            Some(path) => context.file("hourly", path, HourlySeries::parse)?,
            None => HourlySeries::default(),
        };
        if contract.buy_tariff == Some(Tariff::Gdmth2022) && hourly.buy_usd_per_mwh.is_none() {
            hourly.buy_usd_per_mwh = Some(gdmth::prices_usd_per_mwh());
        }

        let mut contract = contract.clone();
        let has_load = contract.load_mwh_per_year.is_some() || hourly.load_kw.is_some();
        if !has_load && contract.self_consumption_share.is_none() {
            if contract.matched_load {
                contract.self_consumption_share = Some(1.0);
            } else if contract.kind == ContractKind::NetMetering {
                return Err(Error::input(
                    "net metering needs the site's load. Add `load_mwh_per_year`, `hourly` or \
                     `self_consumption_share`",
                ));
            }
        }

        Ok(Self {
            hours: market_hours(&contract, &hourly),
            contract,
            net_capacity_kw,
        })
    }

    /// Net metering for a farm of 200 kW, with a load and a purchase price that rise through a day.
    #[cfg(test)]
    pub(super) fn example() -> Self {
        let hours = (0..24).map(f64::from).map(|hour| MarketHour {
            load_kw: 5.0 * hour,
            sell_usd_per_mwh: 40.0,
            buy_usd_per_mwh: 80.0 + hour,
        });
        Self {
            contract: Contract {
                kind: ContractKind::NetMetering,
                ..Contract::default()
            },
            hours: hours.collect(),
            net_capacity_kw: 200.0,
        }
    }

    /// Whether income is not simply proportional to energy.
    pub(super) fn depends_on_timing(&self) -> bool {
        let nets_the_load = self.contract.kind == ContractKind::NetMetering
            && self.contract.self_consumption_share.is_none();
        self.is_hourly() || nets_the_load
    }

    pub(super) fn is_hourly(&self) -> bool {
        self.hours.len() > 1
    }

    /// What the farm gains at a capacity factor in the hour of `step`. A step with no time takes
    /// the mean over all hours.
    pub(super) fn gain_usd_per_hour(&self, capacity_factor: f64, step: &Step) -> f64 {
        let Some(time) = step.time else {
            return self.mean_gain_usd_per_hour(capacity_factor);
        };
        let utc_hour_of_year = HOURS_PER_DAY * (time.day_of_year - 1.0) + time.hour;
        let local_hour = (utc_hour_of_year + self.contract.utc_offset_hours).floor() as i64;
        let hour = &self.hours[local_hour.rem_euclid(self.hours.len() as i64) as usize];
        self.gain_usd(capacity_factor, hour)
    }

    /// What the farm gains at a steady capacity factor, as a mean over all hours.
    pub(super) fn mean_gain_usd_per_hour(&self, capacity_factor: f64) -> f64 {
        self.mean_over_hours(|hour| self.gain_usd(capacity_factor, hour))
    }

    /// The site's whole bill without the farm, where the farm is charged with it.
    pub(super) fn bill_usd_per_hour(&self) -> f64 {
        if self.contract.charge_residual_load && self.contract.kind != ContractKind::TotalSale {
            self.mean_over_hours(|hour| hour.load_kw * hour.buy_usd_per_mwh / KW_PER_MW)
        } else {
            0.0
        }
    }

    fn mean_over_hours(&self, value: impl Fn(&MarketHour) -> f64) -> f64 {
        self.hours.iter().map(value).sum::<f64>() / self.hours.len() as f64
    }

    /// What the farm gains in one hour.
    fn gain_usd(&self, capacity_factor: f64, hour: &MarketHour) -> f64 {
        let contract = &self.contract;
        let is_metered = contract.kind == ContractKind::NetMetering;
        let output_kw = capacity_factor * self.net_capacity_kw;
        let used_kw = match contract.self_consumption_share {
            _ if !is_metered => 0.0,
            Some(share) => share * output_kw,
            None => output_kw.min(hour.load_kw),
        };

        let buy_price = hour.buy_usd_per_mwh;
        let savings = if contract.charge_residual_load && is_metered {
            // The thesis also takes off the imports, which are the load less what is used. The
            // load's part is in `bill_usd_per_hour`. So what is used counts twice here, but only up
            // to the load, as imports cannot be negative.
            let beyond_load_kw = (used_kw - hour.load_kw).max(0.0);
            used_kw * (2.0 * buy_price) - beyond_load_kw * buy_price
        } else {
            used_kw * buy_price
        };
        let export_price = hour.sell_usd_per_mwh + contract.certificate_usd_per_mwh;
        (savings + (output_kw - used_kw) * export_price) / KW_PER_MW
    }
}

/// Whatever is given by the hour. Each series covers a day or a year from local midnight.
#[derive(Default)]
struct HourlySeries {
    load_kw: Option<Vec<f64>>,
    sell_usd_per_mwh: Option<Vec<f64>>,
    buy_usd_per_mwh: Option<Vec<f64>>,
}

impl HourlySeries {
    fn parse(name: &str, text: &str) -> Result<Self> {
        let expected = "a header with `load_kw`, `sell_usd_per_mwh` or `buy_usd_per_mwh`";
        let table = Table::parse(name, text, is_header, expected)?;
        let rows = table.len();
        if ![HOURS_IN_DAY, HOURS_IN_COMMON_YEAR, HOURS_IN_LEAP_YEAR].contains(&rows) {
            return Err(table.error(&format!(
                "has {rows} rows. Give one for each hour of a day (24) or of a year (8760), from \
                 midnight on 1 January"
            )));
        }

        let load_kw = optional_column(&table, LOAD_COLUMN)?;
        if let Some(row) = load_kw.iter().flatten().position(|&load| load < 0.0) {
            return Err(table.row_error(row, "has a negative load. Give 0 or more"));
        }
        Ok(Self {
            load_kw,
            sell_usd_per_mwh: optional_column(&table, SELL_COLUMN)?,
            buy_usd_per_mwh: optional_column(&table, BUY_COLUMN)?,
        })
    }
}

fn is_header(cells: &[String]) -> bool {
    let names = [LOAD_COLUMN, SELL_COLUMN, BUY_COLUMN].concat();
    cells
        .iter()
        .any(|cell| names.contains(&slug(cell).as_str()))
}

fn optional_column(table: &Table, names: Names) -> Result<Option<Vec<f64>>> {
    match table.find(names)? {
        Some(column) => Ok(Some(table.numbers(column)?)),
        None => Ok(None),
    }
}

/// The load and prices of each hour. The contract's flat values fill in for a missing series.
fn market_hours(contract: &Contract, hourly: &HourlySeries) -> Vec<MarketHour> {
    let flat_load_kw = match contract.load_mwh_per_year {
        Some(load_mwh) => KW_PER_MW * load_mwh / HOURS_PER_YEAR,
        None => 0.0,
    };
    let is_hourly = contract.hourly.is_some() || contract.buy_tariff.is_some();
    let count = if is_hourly { HOURS_IN_COMMON_YEAR } else { 1 };

    let mut hours = Vec::new();
    for hour in 0..count {
        let value = |series: &Option<Vec<f64>>, flat: f64| match series {
            Some(values) => values[hour % values.len()],
            None => flat,
        };
        hours.push(MarketHour {
            load_kw: value(&hourly.load_kw, flat_load_kw),
            sell_usd_per_mwh: value(&hourly.sell_usd_per_mwh, contract.sell_usd_per_mwh),
            buy_usd_per_mwh: value(&hourly.buy_usd_per_mwh, contract.buy_usd_per_mwh),
        });
    }
    hours
}
