//! The datum of a raster, the files beside it, and the CRS of the outputs.
