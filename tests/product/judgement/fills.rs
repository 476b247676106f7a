//! Undeclared fills, the sign of a bathymetry, and inputs that contradict each other.
