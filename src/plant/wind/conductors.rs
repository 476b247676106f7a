//! The copper conductors and PVC conduit of a small farm's network, with the prices in MXN that
//! Ángeles Pérez (2023) gives.

use std::f64::consts::FRAC_PI_4;

use crate::error::Result;
use crate::numerics::{bracket, lerp};
use crate::table::Table;

/// The table prices conductors by this length.
const PRICED_LENGTH_M: f64 = 100.0;
/// Conduit is sold in pieces of this length.
const CONDUIT_PIECE_M: f64 = 3.0;
/// The conductors may fill this share of a conduit's section.
const MAX_CONDUIT_FILL: f64 = 0.4;

#[derive(Debug, Clone)]
pub(super) struct CopperConductor {
    /// Its size in AWG or kcmil.
    pub(super) size: String,
    /// The section of its copper.
    pub(super) area_mm2: f64,
    outer_diameter_mm: f64,
    /// The current that it may carry at 75 °C.
    pub(super) ampacity_a: f64,
    pub(super) mxn_per_m: f64,
}

/// All conductors, from the thinnest.
///
/// The thesis prices six sizes. The others are interpolated between those, by the price of each mm²
/// of copper.
pub(super) fn conductors() -> Result<Vec<CopperConductor>> {
    let text = include_str!("../../../tables/conductors.csv");
    let table = Table::with_columns("conductors", text, &[&["area_mm2"]])?;
    let column = |name: &str| table.numbers_with_gaps(table.require(&[name])?);
    let areas = column("area_mm2")?;
    let outer_diameters = column("outer_diameter_mm")?;
    let ampacities = column("ampacity_75c_a")?;
    let prices = column("price_mxn_per_100m")?;

    let mut priced_areas = Vec::new();
    let mut mxn_per_m_mm2 = Vec::new();
    for (&area_mm2, price) in areas.iter().zip(prices) {
        if !price.is_nan() {
            priced_areas.push(area_mm2);
            mxn_per_m_mm2.push(price / PRICED_LENGTH_M / area_mm2);
        }
    }

    let mut conductors = Vec::new();
    for (row, &area_mm2) in areas.iter().enumerate() {
        let (below, above, share) = bracket(&priced_areas, area_mm2);
        conductors.push(CopperConductor {
            size: table.text(row, 0).to_owned(),
            area_mm2,
            outer_diameter_mm: outer_diameters[row],
            ampacity_a: ampacities[row],
            mxn_per_m: area_mm2 * lerp(mxn_per_m_mm2[below], mxn_per_m_mm2[above], share),
        });
    }
    Ok(conductors)
}

#[derive(Debug, Clone, Copy)]
struct Conduit {
    trade_size_in: &'static str,
    inner_area_mm2: f64,
    mxn_per_piece: f64,
}

/// The sizes of conduit, from the narrowest.
const CONDUITS: [Conduit; 7] = [
    Conduit {
        trade_size_in: "1/2",
        inner_area_mm2: 184.0,
        mxn_per_piece: 41.41,
    },
    Conduit {
        trade_size_in: "3/4",
        inner_area_mm2: 327.0,
        mxn_per_piece: 54.0,
    },
    Conduit {
        trade_size_in: "1",
        inner_area_mm2: 535.0,
        mxn_per_piece: 65.0,
    },
    Conduit {
        trade_size_in: "1 1/4",
        inner_area_mm2: 935.0,
        mxn_per_piece: 89.0,
    },
    Conduit {
        trade_size_in: "2",
        inner_area_mm2: 2124.0,
        mxn_per_piece: 175.0,
    },
    Conduit {
        trade_size_in: "2 1/2",
        inner_area_mm2: 3029.0,
        mxn_per_piece: 231.96,
    },
    Conduit {
        trade_size_in: "3",
        inner_area_mm2: 4693.0,
        mxn_per_piece: 851.24,
    },
];

/// The conduit around one run of cable.
pub(super) struct ConduitRun {
    pub(super) trade_size_in: &'static str,
    pub(super) cost_mxn: f64,
}

impl ConduitRun {
    /// The narrowest conduit that holds so many `wires`. Those too thick for the widest take more
    /// than one.
    pub(super) fn around(conductor: &CopperConductor, wires: f64, length_m: f64) -> Self {
        let needed_mm2 = wires * FRAC_PI_4 * conductor.outer_diameter_mm.powi(2) / MAX_CONDUIT_FILL;
        let [.., widest] = CONDUITS;
        let conduit = CONDUITS
            .into_iter()
            .find(|conduit| conduit.inner_area_mm2 >= needed_mm2)
            .unwrap_or(widest);

        let side_by_side = (needed_mm2 / conduit.inner_area_mm2).ceil();
        let end_to_end = (length_m / CONDUIT_PIECE_M).ceil();
        Self {
            trade_size_in: conduit.trade_size_in,
            cost_mxn: side_by_side * end_to_end * conduit.mxn_per_piece,
        }
    }
}
