//! What a power matrix's titles and values say against its corner cell.

use std::ops::RangeInclusive;

use super::matrix::periods_in;
use super::matrix_heights::heights_in;
use super::{SeaStateMatrix, Table};
use crate::text::{Notice, notices};

notices! {
    fn power_matrix_axes_conflict(title: &str, corner: &str) -> Caveat {
        en: "its power matrix says `{title}`, but `{corner}` in its corner cell, which names \
             another period or height and is followed. Correct the one that is wrong",
        es: "su matriz de potencia dice `{title}`, pero `{corner}` en la celda de la esquina, que \
             indica otro periodo u otra altura y es la que se sigue. Corrija lo que esté mal",
    }

    fn power_matrix_is_wave_flux() -> Caveat {
        en: "every value of its power matrix is about 0.49 Hs² T, which is the power of the waves \
             in kW per metre of crest, and no device's. Give the device's own matrix",
        es: "cada valor de su matriz de potencia es cerca de 0.49 Hs² T, que es la potencia del \
             oleaje en kW por metro de cresta, y no la de un dispositivo. Dé la matriz del \
             dispositivo",
    }
}

/// Deep-water waves carry 0.49 Hs² Te kW/m. This range takes in the same by Tp and by Tz.
const FLUX_KW_PER_M3_S: RangeInclusive<f64> = 0.40..=0.62;
/// A table's values may be rounded by this much.
const ROUNDING_KW: f64 = 0.5;

/// The warnings for a `matrix` in kW that was read from `table`.
pub(super) fn of(table: &Table, matrix: &SeaStateMatrix) -> Vec<Notice> {
    let corner = &table.header()[0];
    let mut notices = Vec::new();
    for title in &table.titles {
        let periods_differ = differ(&periods_in(corner), &periods_in(title));
        if periods_differ || differ(&heights_in(corner), &heights_in(title)) {
            notices.push(power_matrix_axes_conflict(title, corner));
        }
    }
    if is_wave_flux(matrix) {
        notices.push(power_matrix_is_wave_flux());
    }
    notices
}

/// Whether a title names something, and not what the corner names first.
fn differ<T: PartialEq>(in_corner: &[T], in_title: &[T]) -> bool {
    let followed = in_corner.first();
    !in_title.is_empty() && followed.is_some_and(|it| !in_title.contains(it))
}

fn is_wave_flux(matrix: &SeaStateMatrix) -> bool {
    let rows = matrix.values.chunks(matrix.periods_s.len());
    rows.zip(&matrix.heights_m).all(|(row, height_m)| {
        row.iter().zip(&matrix.periods_s).all(|(kw, period_s)| {
            let m2_s = height_m * height_m * period_s;
            let lowest_kw = FLUX_KW_PER_M3_S.start() * m2_s - ROUNDING_KW;
            let highest_kw = FLUX_KW_PER_M3_S.end() * m2_s + ROUNDING_KW;
            (lowest_kw..=highest_kw).contains(kw)
        })
    })
}
