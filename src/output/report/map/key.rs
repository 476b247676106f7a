//! A map's legend as it is drawn under the frame: a bar of colours, or a swatch for each class.

use maud::{Markup, html};

use super::MapSheet;
use crate::output::legend::{Stop, hex};
use crate::output::report::page;
use crate::output::{Class, Legend};
use crate::text::{Language, Text};

/// It stands in place of the legend of an empty map.
const NO_VALUES: Text = Text::new("No cell has a value.", "Ninguna celda tiene valor.");
const NO_VALUES_DROP: f64 = 14.0;
const NO_VALUES_HEIGHT: f64 = 30.0;

/// The height of the bar and of each swatch.
const SWATCH_HEIGHT: f64 = 16.0;
/// The text beside the bar or a swatch stands this far below its top.
const TEXT_DROP: f64 = 13.0;

const BAR_LEFT: f64 = 110.0;
const BAR_WIDTH: f64 = 620.0;
/// The stops' labels stand this far below the bar's top.
const STOP_LABEL_DROP: f64 = 35.0;
const UNIT_LEFT: f64 = BAR_LEFT + BAR_WIDTH + 14.0;
const RAMP_KEY_HEIGHT: f64 = 48.0;

const CLASSES_PER_ROW: usize = 3;
const FIRST_COLUMN_LEFT: f64 = 65.0;
const COLUMN_PITCH: f64 = 270.0;
const ROW_PITCH: f64 = 24.0;
const SWATCH_WIDTH: f64 = 22.0;
/// A class's name starts this far from the left of its swatch.
const NAME_INDENT: f64 = 29.0;
/// A longer name would run into the next column.
const MAX_NAME_LETTERS: usize = 31;
const MARGIN_UNDER_CLASSES: f64 = 8.0;

/// A legend that is ready to be drawn.
pub(super) struct MapKey {
    pub(super) drawing: Markup,
    /// The room that it needs on the page.
    pub(super) height: f64,
}

impl MapKey {
    /// Lays out the legend of `map`, from `top` downward.
    pub(super) fn new(map: &MapSheet, top: f64, language: Language) -> Self {
        if map.values.iter().all(|value| value.is_nan()) {
            return Self::of_empty_map(top, language);
        }

        match map.legend {
            Legend::Ramp(stops) => Self::of_ramp(stops, &map.unit, top),
            Legend::Classes(classes) => {
                let shown: Vec<&Class> = classes
                    .iter()
                    .filter(|class| map.values.contains(&f32::from(class.code)))
                    .collect();
                Self::of_classes(&shown, top, language)
            }
        }
    }

    fn of_empty_map(top: f64, language: Language) -> Self {
        let drawing = html! {
            text x=(page::WIDTH / 2.0) y=(top + NO_VALUES_DROP) text-anchor="middle" {
                (NO_VALUES.get(language))
            }
        };
        Self {
            drawing,
            height: NO_VALUES_HEIGHT,
        }
    }

    fn of_ramp(stops: &[Stop], unit: &str, top: f64) -> Self {
        let step_count = (stops.len() - 1) as f64;
        let drawing = html! {
            linearGradient id="ramp" {
                @for (index, stop) in stops.iter().enumerate() {
                    stop offset=(index as f64 / step_count) stop-color=(hex(stop.colour)) {}
                }
            }
            rect x=(BAR_LEFT) y=(top) width=(BAR_WIDTH) height=(SWATCH_HEIGHT) fill="url(#ramp)" {}
            @for (index, stop) in stops.iter().enumerate() {
                @let x = BAR_LEFT + BAR_WIDTH * index as f64 / step_count;
                text x=(x) y=(top + STOP_LABEL_DROP) text-anchor="middle" { (stop.label) }
            }
            text x=(UNIT_LEFT) y=(top + TEXT_DROP) { (unit) }
        };
        Self {
            drawing,
            height: RAMP_KEY_HEIGHT,
        }
    }

    fn of_classes(classes: &[&Class], top: f64, language: Language) -> Self {
        let rows = classes.chunks(CLASSES_PER_ROW);
        let height = ROW_PITCH * rows.len() as f64 + MARGIN_UNDER_CLASSES;

        let drawing = html! {
            @for (row, classes_in_row) in rows.enumerate() {
                @for (column, class) in classes_in_row.iter().enumerate() {
                    @let x = FIRST_COLUMN_LEFT + COLUMN_PITCH * column as f64;
                    @let y = top + ROW_PITCH * row as f64;
                    (class_entry(class, x, y, language))
                }
            }
        };
        Self { drawing, height }
    }
}

/// A class's swatch and its name.
fn class_entry(class: &Class, left: f64, top: f64, language: Language) -> Markup {
    let letters = class.label(language).chars();
    let name: String = letters.take(MAX_NAME_LETTERS).collect();
    html! {
        rect x=(left) y=(top) width=(SWATCH_WIDTH) height=(SWATCH_HEIGHT)
            fill=(hex(class.colour)) stroke="#777" stroke-width="0.5" {}
        text x=(left + NAME_INDENT) y=(top + TEXT_DROP) { (name) }
    }
}
