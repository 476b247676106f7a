//! Short names that the metadata contradict, and heights in names.
