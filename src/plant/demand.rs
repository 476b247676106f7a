//! Hotels' demand for water, by class and month (Florido Ortega 2023).

use super::Context;
use crate::calendar::MONTH_DAYS;
use crate::error::{Error, Result};
use crate::numerics::mean_and_deviation;
use crate::settings::{check, settings, unknown};
use crate::table::{MONTH, Table};
use crate::text::slug;

/// With several years, a month is designed for its 95th percentile, which in a normal distribution
/// is this many standard deviations above the mean.
const DESIGN_DEVIATIONS: f64 = 1.645;
const LITRES_PER_M3: f64 = 1000.0;
const M3_PER_DAM3: f64 = 1000.0;
/// The class of a column that holds the whole demand. Its header may also say `total`.
const ALL_CLASSES: &str = "all";

/// A class of lodging.
struct HotelClass {
    /// Its name in the setting `classes` and in messages.
    name: &'static str,
    /// Its other names in a table's header.
    aliases: &'static [&'static str],
    litres_per_night: f64,
}

/// The water that one guest uses in a day, from Florido Ortega (2023).
const CLASSES: [HotelClass; 8] = [
    HotelClass::new("luxury", &["lujo"], 300.0),
    HotelClass::new("star5", &["5_star", "5_stars", "5_estrellas"], 300.0),
    HotelClass::new("star4", &["4_star", "4_stars", "4_estrellas"], 280.0),
    HotelClass::new("star3", &["3_star", "3_stars", "3_estrellas"], 260.0),
    HotelClass::new("star2", &["2_star", "2_stars", "2_estrellas"], 230.0),
    HotelClass::new("star1", &["1_star", "1_stars", "1_estrella"], 200.0),
    HotelClass::new("hostel", &["hostal"], 150.0),
    HotelClass::new("campsite", &["camping"], 150.0),
];

impl HotelClass {
    const fn new(
        name: &'static str,
        aliases: &'static [&'static str],
        litres_per_night: f64,
    ) -> Self {
        Self {
            name,
            aliases,
            litres_per_night,
        }
    }

    fn named(name: &str) -> Option<&'static Self> {
        CLASSES
            .iter()
            .find(|class| class.name == name || class.aliases.contains(&name))
    }
}

/// What a column of demand counts, which the last word of its header tells.
#[derive(Clone, Copy)]
enum DemandUnit {
    CubicMetres,
    CubicDecametres,
    TouristNights,
}

impl DemandUnit {
    fn named(word: &str) -> Option<Self> {
        match word {
            "m3" => Some(Self::CubicMetres),
            "dam3" => Some(Self::CubicDecametres),
            "nights" | "noches" => Some(Self::TouristNights),
            _ => None,
        }
    }
}

/// The column of a table that holds the demand of one class.
struct DemandColumn {
    index: usize,
    class: &'static str,
    m3_per_unit: f64,
}

settings! {
    pub(super) struct Demand {
        /// A CSV file with `month`, and for each class a column such as `star5_nights`, `star5_m3`
        /// or `star5_dam3`.
        path: Option<String> = None,
        /// The classes to serve; all by default.
        classes: Vec<String> = Vec::new(),
        /// Twelve volumes, in place of a file.
        monthly_m3: Option<[f64; 12]> = None => "check::non_negative",
        /// The thesis multiplies tourist-nights by the mean stay, although they already hold it.
        mean_stay_days: f64 = 1.0 => "check::positive",
    }
}

impl Demand {
    /// The m³ a day in each month, if the setting `demand` is given.
    pub(super) fn daily_m3(demand: Option<&Self>, context: &Context) -> Result<Option<[f64; 12]>> {
        let Some(demand) = demand else {
            return Ok(None);
        };
        let monthly_m3 = demand
            .monthly_volumes_m3(context)
            .map_err(|error| error.under("demand"))?;
        let daily_m3 = std::array::from_fn(|month| monthly_m3[month] / MONTH_DAYS[month] as f64);
        Ok(Some(daily_m3))
    }

    /// The volume of each month, from the file or from the settings.
    fn monthly_volumes_m3(&self, context: &Context) -> Result<[f64; 12]> {
        let monthly_m3 = match (&self.path, self.monthly_m3) {
            (Some(path), _) => context.file("path", path, |name, text| self.read(name, text))?,
            (None, Some(monthly_m3)) if self.classes.is_empty() => monthly_m3,
            _ => {
                return Err(Error::input(
                    "give `path`, a table by class and month, or else `monthly_m3` without \
                     `classes`",
                ));
            }
        };
        if monthly_m3.iter().all(|&volume_m3| volume_m3 == 0.0) {
            return Err(Error::input(
                "the demand is 0 in every month; check its values and `classes`",
            ));
        }
        Ok(monthly_m3)
    }

    /// Reads a table of demand, and sums the design volumes of the classes that are served.
    fn read(&self, name: &str, text: &str) -> Result<[f64; 12]> {
        let table = Table::with_columns(name, text, &[MONTH])?;
        let columns = self.served_columns(&table)?;
        let month_of_row = table.months(table.require(MONTH)?)?;
        let has_years = table.find(&["year", "ano"])?.is_some();

        let mut monthly_m3 = [0.0; 12];
        for (month, volume_m3) in monthly_m3.iter_mut().enumerate() {
            let rows: Vec<usize> = (0..table.len())
                .filter(|&row| month_of_row[row] == month)
                .collect();
            if rows.is_empty() || (rows.len() > 1 && !has_years) {
                return Err(table.error(&format!(
                    "has {} rows for month {}. Give one, or add a `year` column and one for each \
                     year",
                    rows.len(),
                    month + 1
                )));
            }
            for column in &columns {
                *volume_m3 += column.design_volume_m3(&table, &rows)?;
            }
        }
        Ok(monthly_m3)
    }

    /// The columns of the classes that the plant serves.
    fn served_columns(&self, table: &Table) -> Result<Vec<DemandColumn>> {
        let mut columns = self.demand_columns(table)?;
        let in_table: Vec<&str> = columns.iter().map(|column| column.class).collect();
        for wanted in &self.classes {
            if !in_table.contains(&wanted.as_str()) {
                let advice = unknown("class", wanted, &in_table);
                return Err(table.error(&format!("lacks a class: {advice}")));
            }
        }

        if !self.classes.is_empty() {
            columns.retain(|column| self.classes.iter().any(|wanted| wanted == column.class));
        } else if in_table.contains(&ALL_CLASSES) {
            // The total already holds the classes, which would otherwise count twice.
            columns.retain(|column| column.class == ALL_CLASSES);
        }

        if columns.is_empty() {
            return Err(table.error(
                "has no column of demand. Add one for each class, such as `star5_nights` or \
                 `star5_m3`, or `all_m3`",
            ));
        }
        Ok(columns)
    }

    /// Every column whose header ends in a unit of demand. The rest of the header must be a class.
    fn demand_columns(&self, table: &Table) -> Result<Vec<DemandColumn>> {
        let mut columns: Vec<DemandColumn> = Vec::new();
        for (index, header) in table.header().iter().enumerate() {
            let name = slug(header);
            let Some((class_name, last_word)) = name.rsplit_once('_') else {
                continue;
            };
            let Some(unit) = DemandUnit::named(last_word) else {
                continue;
            };

            let Some(column) = self.column(index, class_name, unit) else {
                let advice = unknown("class", &name, &CLASSES.map(|class| class.name));
                return Err(table.error(&format!("has the column `{header}`: {advice}")));
            };
            let class = column.class;
            if columns.iter().any(|earlier| earlier.class == class) {
                return Err(table.error(&format!("has two columns for `{class}`. Keep one")));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// It is `None` for an unknown class, and for a total of nights, which has no use per night.
    fn column(&self, index: usize, class_name: &str, unit: DemandUnit) -> Option<DemandColumn> {
        let hotel_class = HotelClass::named(class_name);
        let class = match class_name {
            ALL_CLASSES | "total" => ALL_CLASSES,
            _ => hotel_class?.name,
        };
        let m3_per_unit = match unit {
            DemandUnit::CubicMetres => 1.0,
            DemandUnit::CubicDecametres => M3_PER_DAM3,
            DemandUnit::TouristNights => {
                hotel_class?.litres_per_night * self.mean_stay_days / LITRES_PER_M3
            }
        };
        Some(DemandColumn {
            index,
            class,
            m3_per_unit,
        })
    }
}

impl DemandColumn {
    /// The volume that one month is designed for, from its `rows`, one for each year.
    fn design_volume_m3(&self, table: &Table, rows: &[usize]) -> Result<f64> {
        let mut values = Vec::new();
        for &row in rows {
            let value = table.number(row, self.index)?;
            if value < 0.0 {
                return Err(table.row_error(row, "has a negative demand. Give 0 or more"));
            }
            values.push(value);
        }

        let (mean, deviation) = mean_and_deviation(&values);
        Ok(self.m3_per_unit * (mean + DESIGN_DEVIATIONS * deviation))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn nights_become_volumes_and_years_a_design_month() {
        let mut text = "Año;Mes;5 estrellas (noches);Hostel m³\n".to_owned();
        for month in 1..=12 {
            for (year, nights) in [(2018, 900), (2019, 1000), (2020, 1100)] {
                text += &format!("{year};{month};{nights};2\n");
            }
        }
        let april_m3 = |demand: Demand| demand.read("hotels.csv", &text).unwrap()[3];

        let expected_m3 = 0.3 * (1000.0 + 1.645 * 100.0) + 2.0;
        assert_near(
            april_m3(Demand::default()),
            expected_m3,
            1e-9,
            "all classes",
        );

        let hostels = Demand {
            classes: vec!["hostel".to_owned()],
            ..Demand::default()
        };
        assert_near(april_m3(hostels), 2.0, 1e-9, "one class");
    }
}
