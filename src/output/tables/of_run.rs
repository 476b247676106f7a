//! The three tables of a run: its best sites, its supply curves and its totals.

use super::{OutputTable, Row, TableValue, raster_precision};
use crate::output::summary::product_name;
use crate::output::{Site, SiteRecord, Summary};

const SUPPLY_COLUMNS: [&str; 6] = [
    "plant",
    "lcoe_usd_per_mwh",
    "cumulative_area_km2",
    "cumulative_capacity_gw",
    "cumulative_energy_twh_per_year",
    "product",
];

const TOTALS_COLUMNS: [&str; 6] = [
    "plant",
    "zone",
    "feasible_km2",
    "capacity_gw",
    "energy_twh_per_year",
    "product",
];

impl OutputTable {
    /// Each plant's best sites, in order of rank.
    pub(crate) fn of_sites(summary: &Summary) -> Self {
        let sites = summary.plants.iter().flat_map(|plant| &plant.sites);
        Self::new(SiteRecord::first_columns(), sites.map(Site::row).collect())
    }

    /// The steps of each plant's supply curve. A plant that makes heat has its cost of heat there.
    pub(crate) fn of_supply(summary: &Summary) -> Self {
        let mut rows = Vec::new();
        for plant in &summary.plants {
            for step in &plant.supply_curve {
                let values = [
                    plant.name.as_str().into(),
                    raster_precision(step.cost_usd_per_mwh).into(),
                    step.cumulative.area_km2.into(),
                    step.cumulative.capacity_gw.into(),
                    step.cumulative.energy_twh_per_year.into(),
                    product_name(plant.product).into(),
                ];
                rows.push(row_of(SUPPLY_COLUMNS, values));
            }
        }
        Self::new(SUPPLY_COLUMNS, rows)
    }

    /// For each plant there is a row for the whole region, with an empty zone, and then one for
    /// each zone.
    pub(crate) fn of_totals(summary: &Summary) -> Self {
        let mut rows = Vec::new();
        for plant in summary.plants.iter().filter(|plant| !plant.illustrative) {
            let whole_region = [
                plant.name.as_str().into(),
                TableValue::Empty,
                plant.feasible_km2.into(),
                plant.capacity_gw.into(),
                plant.energy_twh_per_year.into(),
                product_name(plant.product).into(),
            ];
            rows.push(row_of(TOTALS_COLUMNS, whole_region));

            for zone in &plant.zones {
                let values = [
                    plant.name.as_str().into(),
                    zone.name.as_str().into(),
                    zone.feasible_km2.into(),
                    zone.capacity_gw.into(),
                    zone.energy_twh_per_year.into(),
                    product_name(plant.product).into(),
                ];
                rows.push(row_of(TOTALS_COLUMNS, values));
            }
        }
        Self::new(TOTALS_COLUMNS, rows)
    }
}

fn row_of<const N: usize>(columns: [&str; N], values: [TableValue; N]) -> Row {
    let mut row = Row::default();
    for (column, value) in columns.into_iter().zip(values) {
        row.set(column, value);
    }
    row
}
