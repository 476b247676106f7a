//! The defaults of each version of the pipeline, and the rules of siting.
