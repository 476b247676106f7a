//! GRIB files whose messages differ.
