//! Writes the validation page: `make validation`.
//!
//! Every seascreen figure on it is computed here, through the public API.

mod cyclones;
mod demo;
mod finance;
mod nearshore;
mod otec;
mod page;
mod sites;
mod solar;
mod source;
mod wave;
mod wind;
mod world;
mod world_bank;

use std::io::Write;

use page::Page;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A heading, and what writes the text under it.
type Section = (&'static str, fn(&mut Page) -> Result);

/// The sections, in the page's order.
const SECTIONS: [Section; 14] = [
    ("Against the world", world::section),
    ("Against sources and peers", legend),
    ("Closed-cycle OTEC", otec::closed),
    ("Optimised OTEC", otec::optimised),
    ("Open-cycle OTEC", otec::open),
    ("The OTEC models at three sites", sites::compare),
    ("Wave", wave::section),
    ("Nearshore waves", nearshore::section),
    ("Wind", wind::section),
    ("Tropical cyclones", cyclones::section),
    ("Parabolic troughs", solar::trough),
    ("Solar hot water", solar::water),
    ("Finance", finance::section),
    ("The demo and the studies", demo::section),
];

/// Explains the columns of the sections that follow it.
fn legend(page: &mut Page) -> Result {
    page.text("The remaining sections set printed, peer and seascreen values side by side.");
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
        "Agreement shows that the arithmetic is right. None of these rows \
        compares a model with a plant in operation, and costs are far
        less certain than these differences. `make test` goes through every row of those tables.",
    );
    Ok(())
}

fn main() -> Result {
    let mut page = Page::default();
    page.text("# Validation");
    page.text(
        "First seascreen against measurements and published figures, and then each model against \
        its source and its peers.
        This page is the output of `make validation`.",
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
