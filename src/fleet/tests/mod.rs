//! The fleet, driven with events and a fake clock.

mod bench;
mod missions;
mod positions;
mod races;
mod replans;
mod reports;
mod requests;
mod restarts;
