//! One route for each input of each source.

use super::route::Route;

/// Every route. A new source is one module, and a line here for each input that it gives.
pub(crate) static ROUTES: &[&Route] = &[
    // The boundary.

    // The bathymetry, by default.

    // The bathymetry, by choice.

    // The ocean's temperature and the waves, by default or as a fallback.

    // The wind, the sunshine and the air, by default.

    // The sources that need an account.
];
