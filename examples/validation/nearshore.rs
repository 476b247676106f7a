//! Nearshore waves, with and without rays, against Snell's law and SWAN.

// The product's tests run the same cases, and read more of each cell than this page does.
#[allow(dead_code, unreachable_pub)]
#[path = "../../tests/product/nearshore/cases.rs"]
mod cases;

use std::path::Path;

use cases::{Case, Cell, Figures};
use seascreen::{Pipeline, RunOptions};

use crate::Result;
use crate::page::{Page, number};

/// The profile across the bar is shown for the first sea state, which has this many cells.
const CELLS_ACROSS_BAR: usize = 7;

fn run(pipeline: &Path, out: &Path) -> Result {
    Pipeline::load(pipeline)?.run(&RunOptions::new(out))?;
    Ok(())
}

fn measured(case: &Case) -> Result<Figures> {
    Ok(Figures::new(case, &case.plain(run)?, &case.by_rays(run)?))
}

pub(crate) fn section(page: &mut Page) -> Result {
    let bar = Case::named("bar");
    let plain_bar = bar.plain(run)?;
    let traced_bar = bar.by_rays(run)?;
    let west = Figures::on_real_files("bight_west")?;
    let south = Figures::on_real_files("bight_south")?;

    page.text(
        "Wave power by plain interpolation (`nearshore = \"off\"`) and by rays, beside an oracle. \
        Powers are means over a case's cells, in kW/m.
        The error is the mean of each cell's absolute miss, over the oracle's mean. \
        [The reference tables](../tests/reference/README.md) describe the cases.",
    );
    errors(
        page,
        &Figures::new(&bar, &plain_bar, &traced_bar),
        [&west, &south],
    )?;
    page.list(&[
        "The inputs of the starred cases do not ship with the project, so `make test-data` runs \
         those rows and checks them.",
        &format!(
            "**The rays find the best cells.** In the bight, the rank correlation with SWAN rises \
             from {:.2} to {:.2} for the west swell, and from {:.2} to {:.2} for the south swell. \
             The tests require 0.95.",
            west.plain_rank_correlation,
            west.rays_rank_correlation,
            south.plain_rank_correlation,
            south.rays_rank_correlation,
        ),
        "**This is one model against another.** SWAN's swell had the spectrum and the spread that \
         the rays assume, and the coarse nodes are means of SWAN's own field. A real sea and a \
         real wave model add their errors.",
        "The last row shows only that classes can stand for a series: its oracle is the same ray \
         equations, applied to each of 14,592 records.",
    ]);
    across_bar(page, &plain_bar, &traced_bar);
    Ok(())
}

fn errors(page: &mut Page, bar: &Figures, [west, south]: [&Figures; 2]) -> Result {
    let rows = [
        line(
            "Plane beach, 12 sea states",
            "Snell's law",
            &measured(&Case::beach())?,
            "3 %; each cell 10 %",
        ),
        line(
            "Shelf 40 km wide",
            "SWAN",
            &measured(&Case::named("shelf"))?,
            "Each cell 6 %; 25 % where a 5 m sea breaks",
        ),
        line("Bar 4 m deep", "SWAN", bar, "Each cell before it 6 %"),
        line(
            "Island and shoal, 12 s",
            "SWAN",
            &measured(&Case::island(12.0))?,
            "6 %",
        ),
        line(
            "Island and shoal, 7 s",
            "SWAN",
            &measured(&Case::island(7.0))?,
            "6 %",
        ),
        line(
            "Californian bight, west swell \\*",
            "SWAN",
            west,
            "11 %; the mean 5 %",
        ),
        line(
            "Californian bight, south swell \\*",
            "SWAN",
            south,
            "9 %; the mean 5 %",
        ),
        line(
            "Wind sea in a gulf",
            "SWAN",
            &measured(&Case::gulf())?,
            "14 %",
        ),
        line(
            "Island in ten years of ERA5 \\*",
            "Single records",
            &Figures::on_real_files("climate")?,
            "Each cell 4 %",
        ),
    ];
    let header = [
        "Case",
        "Oracle",
        "Cells",
        "Plain",
        "Rays",
        "Oracle's power",
        "Error, plain",
        "Error, rays",
        "Tolerance",
    ];
    page.table(&header, &rows);
    Ok(())
}

fn line(case: &str, oracle: &str, figures: &Figures, tolerance: &str) -> Vec<String> {
    vec![
        case.to_owned(),
        oracle.to_owned(),
        figures.cells.to_string(),
        number(figures.plain_kw_m, 2),
        number(figures.rays_kw_m, 2),
        number(figures.oracle_kw_m, 2),
        format!("{:.1} %", figures.plain_error_pct),
        format!("{:.1} %", figures.rays_error_pct),
        tolerance.to_owned(),
    ]
}

fn across_bar(page: &mut Page, plain: &[Cell], traced: &[Cell]) {
    let mut rows = Vec::new();
    for (plain, traced) in plain.iter().zip(traced).take(CELLS_ACROSS_BAR) {
        rows.push(vec![
            number(traced.row["depth_m"], 0),
            number(plain.power_kw_m, 1),
            number(traced.power_kw_m, 1),
            number(traced.row["swan_power_kw_m"], 1),
            number(traced.hs_m / traced.row["swan_hs_m"], 2),
        ]);
    }

    page.text(
        "**Breaking is only a cap, so the rays leave about twice SWAN's power behind a bar.** \
        These cells run towards the shore, under waves of 2 m and 10 s.
        On the bar and behind it, the tests allow 1 to 1.7 times SWAN's height.",
    );
    let header = [
        "Depth, m",
        "Plain, kW/m",
        "Rays, kW/m",
        "SWAN, kW/m",
        "Hs, rays over SWAN",
    ];
    page.table(&header, &rows);
}
