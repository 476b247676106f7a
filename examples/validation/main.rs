//! Writes the validation page: `make validation`.
//!
//! Every seascreen figure on it is computed here, through the public API.

mod cyclones;
mod demo;
mod finance;
mod otec;
mod page;
mod sites;
mod solar;
mod source;
mod wave;
mod wind;

use std::io::Write;

use page::Page;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A heading, and what writes the text under it.
type Section = (&'static str, fn(&mut Page) -> Result);

/// The sections, in the page's order.
const SECTIONS: [Section; 11] = [
    ("Closed-cycle OTEC", otec::closed),
    ("Optimised OTEC", otec::optimised),
    ("Open-cycle OTEC", otec::open),
    ("The OTEC models at three sites", sites::compare),
    ("Wave", wave::section),
    ("Wind", wind::section),
    ("Tropical cyclones", cyclones::section),
    ("Parabolic troughs", solar::trough),
    ("Solar hot water", solar::water),
    ("Finance", finance::section),
    ("The demo and the studies", demo::section),
];

fn main() -> Result {
    let mut page = Page::default();
    page.text("# Validation");
    page.text(
        "Printed, peer and seascreen values side by side. This page is the output of
        `make validation`.",
    );
    page.list(&[
        "**Printed** is what the model's source publishes. Those rows use the model's preset, \
         and so keep the source's errors.",
        "**Peer** is another program's result for the same \
        inputs. The tables are in `tests/reference/`, and
        [NOTICE](../NOTICE) credits them.",
        "**Difference** is seascreen against the peer, or against the print where there is no \
         peer.",
    ]);
    page.text(
        "Agreement shows that the arithmetic is right. No row \
        compares a model with a plant in operation, and costs are far
        less certain than these differences. `make test` goes through every row of those tables.",
    );
    let link =
        |(title, _): Section| format!("[{title}](#{})", title.to_lowercase().replace(' ', "-"));
    page.text(&format!("Contents: {}.", SECTIONS.map(link).join(", ")));

    for (title, write) in SECTIONS {
        page.text(&format!("## {title}"));
        write(&mut page)?;
    }

    Ok(writeln!(std::io::stdout(), "{}", page.finish())?)
}
