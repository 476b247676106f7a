//! Ordinary files that could be misread. Each gives the right map, a warning or a refusal.

mod conventions;
mod declarations;
mod exclusions;
mod fills;
mod grib;
mod grids;
mod layers;
mod names;
mod rasters;
mod roles;
mod scene;
mod series;
mod stations;
mod sunshine;
mod tables;
mod time;
