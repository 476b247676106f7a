//! Costs that follow their sources, and settings that have no effect.
