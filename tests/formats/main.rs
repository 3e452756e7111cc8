//! Files in and out, through the library and the command line.

mod check;
mod command_line;
mod common;
mod hints;
mod json_fields;
mod limits;
mod maps;
mod names;
mod pictures;
mod round_trip;
mod saved_files;
mod scenarios;
mod single_file;
mod staging;
mod version_1;
mod warnings;
