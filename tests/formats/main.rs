//! Files in and out, through the library and the command line.

mod check;
mod command_line;
mod common;
mod json_fields;
mod limits;
mod maps;
mod pictures;
mod round_trip;
mod saved_files;
mod scenarios;
mod staging;
mod version_1;
