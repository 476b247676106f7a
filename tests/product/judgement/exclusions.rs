//! Exclusions remove all that they stand for.
