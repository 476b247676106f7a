//! Totals that the resource can bear, and the potential under a cost.
