//! The fleet, driven with events and a fake clock.

mod bench;
mod closures;
mod missions;
mod positions;
mod races;
mod replans;
mod reports;
mod requests;
mod restarts;
mod single_file;
mod stuck;
mod vehicles;
