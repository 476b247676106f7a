//! Waves as they reach the coast, by backward rays.

mod cache;
mod cases;
mod layers;
mod nodes;
mod oracles;
mod plant;
mod sameness;
mod scene;
mod switch;
mod symmetry;
