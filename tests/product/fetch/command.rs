//! The command itself: its plan, its changes to the pipeline, and its patience.
