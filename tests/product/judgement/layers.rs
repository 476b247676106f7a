//! Geodatabases, and the text of attributes.
