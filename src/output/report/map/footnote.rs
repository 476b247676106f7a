//! The small print under a map, which keeps the caveats on its data with it.

use maud::{Markup, html};

use crate::text::{Language, TextBuf, wrap};

const LEFT: f64 = 24.0;
const FONT_SIZE: f64 = 11.0;
const LINE_HEIGHT: f64 = 15.0;
/// This many letters of that size fit across the page.
const LINE_COLUMNS: usize = 138;

pub(super) struct Footnote {
    lines: Vec<String>,
}

impl Footnote {
    pub(super) fn new(sentences: &[TextBuf], language: Language) -> Self {
        let mut lines = Vec::new();
        if !sentences.is_empty() {
            lines = wrap(TextBuf::join(sentences, " ").get(language), LINE_COLUMNS);
        }
        Self { lines }
    }

    /// The room that it takes, with a margin under it. A map with no caveat needs none.
    pub(super) fn height(&self) -> f64 {
        match self.lines.len() {
            0 => 0.0,
            count => LINE_HEIGHT * (count as f64 + 0.5),
        }
    }

    pub(super) fn drawing(&self, top: f64) -> Markup {
        html! {
            @for (index, line) in self.lines.iter().enumerate() {
                @let baseline = top + FONT_SIZE + LINE_HEIGHT * index as f64;
                text x=(LEFT) y=(baseline) font-size=(FONT_SIZE) fill="#555" { (line) }
            }
        }
    }
}
