//! Markdown: paragraphs, lists and tables of comparisons.

/// One figure from seascreen, beside what others give for it.
pub(crate) struct Comparison {
    what: String,
    printed: Option<f64>,
    peer: Option<f64>,
    found: f64,
    decimals: usize,
}

/// A figure that a source prints.
pub(crate) fn printed(
    what: impl Into<String>,
    printed: f64,
    found: f64,
    decimals: usize,
) -> Comparison {
    Comparison {
        what: what.into(),
        printed: Some(printed),
        peer: None,
        found,
        decimals,
    }
}

/// A figure that another program gives.
pub(crate) fn peer(what: impl Into<String>, peer: f64, found: f64, decimals: usize) -> Comparison {
    Comparison {
        what: what.into(),
        printed: None,
        peer: Some(peer),
        found,
        decimals,
    }
}

impl Comparison {
    pub(crate) fn and_peer(self, peer: f64) -> Self {
        Self {
            peer: Some(peer),
            ..self
        }
    }

    fn cells(&self) -> Vec<String> {
        let shown = |value: Option<f64>| {
            value.map_or_else(String::new, |value| number(value, self.decimals))
        };
        let percent = self
            .peer
            .or(self.printed)
            .map(|theirs| 100.0 * (self.found - theirs) / theirs.abs());
        let difference = match percent {
            Some(percent) if percent.abs() >= 0.005 => format!("{percent:+.2} %"),
            _ => "< 0.01 %".to_owned(),
        };
        vec![
            self.what.clone(),
            shown(self.printed),
            shown(self.peer),
            shown(Some(self.found)),
            difference,
        ]
    }
}

/// Formats a number with commas between the thousands.
pub(crate) fn number(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", value.abs());
    let whole = text.find('.').unwrap_or(text.len());

    for at in (1..whole).rev().filter(|at| (whole - at) % 3 == 0) {
        text.insert(at, ',');
    }

    if value < 0.0 {
        format!("-{text}")
    } else {
        text
    }
}

fn unindented(text: &str, joint: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(joint)
}

#[derive(Default)]
pub(crate) struct Page(Vec<String>);

impl Page {
    /// Adds a heading or a paragraph.
    pub(crate) fn text(&mut self, text: &str) {
        self.0.push(unindented(text, "\n"));
    }

    pub(crate) fn list(&mut self, items: &[&str]) {
        self.0.push(
            items
                .iter()
                .map(|item| format!("- {}", unindented(item, "\n  ")))
                .collect::<Vec<_>>()
                .join("\n"),
        );
    }

    /// Adds a table. All but the first column are aligned to the right.
    pub(crate) fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let mut lines = vec![
            format!("| {} |", header.join(" | ")),
            format!("|---|{}", "--:|".repeat(header.len() - 1)),
        ];
        lines.extend(rows.iter().map(|row| format!("| {} |", row.join(" | "))));
        self.0.push(lines.join("\n"));
    }

    /// Adds a table of comparisons, without any column that no row fills.
    pub(crate) fn comparisons(&mut self, comparisons: &[Comparison]) {
        let mut header = vec!["Quantity", "Printed", "Peer", "seascreen", "Difference"];
        let mut rows: Vec<Vec<String>> = comparisons.iter().map(Comparison::cells).collect();
        for column in [2, 1] {
            if rows.iter().all(|row| row[column].is_empty()) {
                header.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self.table(&header, &rows);
    }

    pub(crate) fn finish(self) -> String {
        self.0.join("\n\n")
    }
}
