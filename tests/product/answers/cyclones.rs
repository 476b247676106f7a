//! The hazard of tropical cyclones.
