//! A table of sea states: wave height down the first column, and period along the header.

use super::{Table, is_numeric, slug};
use crate::error::Result;
use crate::record::PeriodKind;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Matrix {
    /// Rising bin centres.
    pub(crate) heights_m: Vec<f64>,
    /// Rising bin centres.
    pub(crate) periods_s: Vec<f64>,
    /// Row by row. A blank cell is 0.
    pub(crate) values: Vec<f64>,
    /// The period that the corner cell names, as in `kW:hs_m/te_s`.
    pub(crate) period_kind: Option<PeriodKind>,
}

impl Matrix {
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self> {
        let is_header = |cells: &[String]| {
            cells.len() > 2
                && !is_numeric(&cells[0])
                && cells[1..].iter().all(|cell| is_numeric(cell))
        };
        let table = Table::parse(
            name,
            text,
            is_header,
            "a header of a corner cell such as `kW:hs_m/te_s` and then the periods",
        )?;
        let corner = slug(&table.header()[0]);
        let place = |words: &[&str]| corner.split('_').position(|word| words.contains(&word));
        let kinds = [
            (PeriodKind::Te, place(&["te"])),
            (PeriodKind::Tp, place(&["tp"])),
            (PeriodKind::Tm01, place(&["tm01"])),
            (PeriodKind::Tm02, place(&["tm02", "tz"])),
        ];
        let period = kinds.into_iter().find_map(|(kind, at)| Some((kind, at?)));
        if period
            .zip(place(&["hs", "hm0"]))
            .is_some_and(|((_, period_at), height_at)| period_at < height_at)
        {
            return Err(table.error("names the period before the height in its corner cell. Put heights down the first column and periods along the header, under `hs_m/te_s`"));
        }

        let periods_s = table.header_numbers()?;
        let mut rows = Vec::new();
        for row in 0..table.len() {
            let cell = |column: usize| {
                Ok(if table.text(row, column) == "-" {
                    0.0
                } else {
                    table.optional_number(row, column)?.unwrap_or(0.0)
                })
            };
            let values = (1..=periods_s.len())
                .map(cell)
                .collect::<Result<Vec<f64>>>()?;
            if values.iter().any(|&value| value < 0.0) {
                return Err(table.fault(row, "has a negative value. Give 0 or more"));
            }
            rows.push((table.number(row, 0)?, values));
        }
        if rows.first().map(|row| row.0) > rows.last().map(|row| row.0) {
            rows.reverse();
        }
        let (heights_m, values): (Vec<f64>, Vec<Vec<f64>>) = rows.into_iter().unzip();
        for (axis, what, most) in [
            (&heights_m, "heights, in metres,", 35.0),
            (&periods_s, "periods, in seconds,", 60.0),
        ] {
            if axis.len() < 2
                || !axis.is_sorted_by(|a, b| a < b)
                || axis[0] < 0.0
                || axis[axis.len() - 1] > most
            {
                return Err(table.error(&format!(
                    "needs two or more {what} in order, each once, from 0 to {most}"
                )));
            }
        }
        Ok(Self {
            heights_m,
            periods_s,
            values: values.concat(),
            period_kind: period.map(|(kind, _)| kind),
        })
    }
}
