//! The clock, the hours and the yearly total of radiation.
