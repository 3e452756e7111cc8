//! Finds good plans for many vehicles fast, and proves nothing.
//!
//! A [`Worker`] owns a draft. Each file gives it one way to change that: `construct` makes a first
//! plan and `improve` a better one, both by `rebuild` and `push`.

mod agenda;
mod construct;
mod improve;
mod marks;
mod neighbours;
mod obstacle;
mod push;
mod rebuild;
mod sipp;
mod wish;
mod worker;

pub(super) use improve::{Amendment, Terms};
pub(super) use obstacle::Obstacle;
pub(super) use worker::Worker;
