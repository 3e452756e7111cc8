//! Finds good plans for many vehicles fast, and proves nothing.
//!
//! A [`Worker`] owns a draft. Each file gives it one way to change that: `construct` makes a first
//! plan and `improve` a better one, both by `rebuild` and `push`.

mod agenda;
mod choose;
mod construct;
mod cut_in;
mod errand;
mod hindrance;
mod improve;
mod labels;
mod marks;
mod neighbourhood;
mod push;
mod rebuild;
mod sipp;
mod together;
mod way_past;
mod wish;
mod worker;

pub(super) use construct::Manner;
pub(super) use hindrance::Hindrance;
pub(super) use improve::Terms;
pub(super) use together::improve_together;
pub(super) use worker::Worker;
