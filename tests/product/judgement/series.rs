//! Providers' series of one place.
