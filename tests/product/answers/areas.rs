//! Candidate areas.
