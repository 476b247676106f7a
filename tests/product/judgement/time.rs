//! The length of each step, and means that do not declare themselves.
