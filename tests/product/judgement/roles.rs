//! The role that `init` and `inspect` give a file.
