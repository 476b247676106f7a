//! Holds the program to what its first release offered. `README.md` says how.

mod commands;
mod facts;
mod files;
mod json;
mod keys;
mod library;
mod output_folder;
mod pipelines;
mod workspace;
