//! Hotels' demand for water, by class and month (Florido Ortega 2023).

use super::Context;
use crate::calendar::MONTH_DAYS;
use crate::error::{Error, Result};
use crate::settings::{check, settings, unknown};
use crate::table::{MONTH, Table};
use crate::text::slug;

/// Litres for each guest and day, under each name of a class.
const CLASSES: [(&[&str], f64); 8] = [
    (&["luxury", "lujo"], 300.0),
    (&["star5", "5_star", "5_stars", "5_estrellas"], 300.0),
    (&["star4", "4_star", "4_stars", "4_estrellas"], 280.0),
    (&["star3", "3_star", "3_stars", "3_estrellas"], 260.0),
    (&["star2", "2_star", "2_stars", "2_estrellas"], 230.0),
    (&["star1", "1_star", "1_stars", "1_estrella"], 200.0),
    (&["hostel", "hostal"], 150.0),
    (&["campsite", "camping"], 150.0),
];
/// With several years, a month is designed for its 95th percentile: this many deviations above its
/// mean.
const DESIGN_DEVIATIONS: f64 = 1.645;

settings! {
    pub(super) struct Demand {
        /// A CSV file with `month`, and for each class a column such as `star5_nights`, `star5_m3` or `star5_dam3`.
        path: Option<String> = None,
        /// The classes to serve; all by default.
        classes: Vec<String> = Vec::new(),
        /// Twelve volumes, in place of a file.
        monthly_m3: Option<[f64; 12]> = None => "check::non_negative",
        /// The thesis multiplies tourist-nights by the mean stay, although they already hold it.
        mean_stay_days: f64 = 1.0 => "check::positive",
    }
}

/// A column's class, and the m³ in each of its units.
fn class_column(header: &str, mean_stay_days: f64) -> Option<(&'static str, f64)> {
    let name = slug(header);
    let (class, unit) = name.rsplit_once('_')?;
    let known = CLASSES.iter().find(|(names, _)| names.contains(&class));
    let m3 = match unit {
        "m3" => 1.0,
        "dam3" => 1000.0,
        "nights" | "noches" => known?.1 * mean_stay_days / 1000.0,
        _ => return None,
    };
    Some((
        known
            .map(|(names, _)| names[0])
            .or(["all", "total"].contains(&class).then_some("all"))?,
        m3,
    ))
}

impl Demand {
    /// Each month's m³ a day, where the setting `demand` is given.
    pub(super) fn daily_m3(demand: Option<&Self>, context: &Context) -> Result<Option<[f64; 12]>> {
        demand
            .map(|demand| demand.by_day(context))
            .transpose()
            .map_err(|error| error.under("demand"))
    }

    fn by_day(&self, context: &Context) -> Result<[f64; 12]> {
        let monthly = match (&self.path, self.monthly_m3) {
            (Some(path), _) => context.file("path", path, |name, text| self.read(name, text))?,
            (None, Some(monthly)) if self.classes.is_empty() => monthly,
            _ => {
                return Err(Error::input(
                    "give `path`, a table by class and month, or else `monthly_m3` without `classes`",
                ));
            }
        };
        if monthly.iter().all(|&volume| volume == 0.0) {
            return Err(Error::input(
                "the demand is 0 in every month; check its values and `classes`",
            ));
        }
        Ok(std::array::from_fn(|month| {
            monthly[month] / MONTH_DAYS[month] as f64
        }))
    }

    fn read(&self, name: &str, text: &str) -> Result<[f64; 12]> {
        let table = Table::with_columns(name, text, &[MONTH])?;
        let mut columns: Vec<(&str, usize, f64)> = Vec::new();
        for (column, header) in table.header().iter().enumerate() {
            match class_column(header, self.mean_stay_days) {
                Some((class, _)) if columns.iter().any(|(held, ..)| *held == class) => {
                    return Err(table.error(&format!("has two columns for `{class}`. Keep one")));
                }
                Some((class, m3)) => columns.push((class, column, m3)),
                None if ["_m3", "_dam3", "_nights", "_noches"]
                    .iter()
                    .any(|unit| slug(header).ends_with(unit)) =>
                {
                    return Err(table.error(&format!(
                        "has the column `{header}`: {}",
                        unknown("class", &slug(header), &CLASSES.map(|(names, _)| names[0]))
                    )));
                }
                None => {}
            }
        }
        let held: Vec<&str> = columns.iter().map(|(class, ..)| *class).collect();
        if let Some(missing) = self
            .classes
            .iter()
            .find(|class| !held.contains(&class.as_str()))
        {
            return Err(table.error(&format!(
                "lacks a class: {}",
                unknown("class", missing, &held)
            )));
        }
        columns.retain(|(class, ..)| {
            if self.classes.is_empty() {
                *class == "all" || !held.contains(&"all")
            } else {
                self.classes.iter().any(|wanted| wanted == class)
            }
        });
        if columns.is_empty() {
            return Err(table.error(
                "has no column of demand. Add one for each class, such as `star5_nights` or `star5_m3`, or `all_m3`",
            ));
        }

        let (months, has_years) = (
            table.months(table.require(MONTH)?)?,
            table.find(&["year", "ano"])?.is_some(),
        );
        let mut monthly = [0.0; 12];
        for (month, volume) in monthly.iter_mut().enumerate() {
            let rows: Vec<usize> = (0..table.len())
                .filter(|&row| months[row] == month)
                .collect();
            if rows.is_empty() || (rows.len() > 1 && !has_years) {
                return Err(table.error(&format!(
                    "has {} rows for month {}. Give one, or add a `year` column and one for each year",
                    rows.len(),
                    month + 1
                )));
            }
            for &(_, column, m3) in &columns {
                let value = |&row: &usize| {
                    table.number(row, column).and_then(|value| {
                        if value < 0.0 {
                            Err(table.fault(row, "has a negative demand. Give 0 or more"))
                        } else {
                            Ok(value)
                        }
                    })
                };
                let (mean, deviation) = crate::numerics::mean_and_deviation(
                    &rows.iter().map(value).collect::<Result<Vec<_>>>()?,
                );
                *volume += m3 * (mean + DESIGN_DEVIATIONS * deviation);
            }
        }
        Ok(monthly)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn nights_become_volumes_and_years_a_design_month() {
        let rows: String = (1..=12)
            .flat_map(|month| {
                [(2018, 900), (2019, 1000), (2020, 1100)]
                    .map(|(year, nights)| format!("{year};{month};{nights};2\n"))
            })
            .collect();
        let text = format!("Año;Mes;5 estrellas (noches);Hostel m³\n{rows}");
        let read = |demand: Demand| demand.read("hotels.csv", &text).unwrap()[3];
        assert_near(
            read(Demand::default()),
            0.3 * (1000.0 + 1.645 * 100.0) + 2.0,
            1e-9,
            "all classes",
        );
        assert_near(
            read(Demand {
                classes: vec!["hostel".to_owned()],
                ..Demand::default()
            }),
            2.0,
            1e-9,
            "one class",
        );
    }
}
