//! The relay bounds never exceed the optimum, and meet it often enough for an error to show.

use super::{Breadth, Relay};
use crate::model::Time;
use crate::solver::samples::{against_exhaustive, against_gpla_star};
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::Instance;

/// Without a plan, so that nothing caps the bound.
#[expect(clippy::unnecessary_wraps, reason = "it is a `Bound`")]
fn proven(instance: &Instance, earliest: &Earliest, _: Time) -> Option<Time> {
    let mut best = Incumbent::none();
    Relay::new(instance, earliest).unwrap().prove(&mut best).unwrap();
    Some(best.lower_bound())
}

#[test]
fn the_bounds_are_safe() {
    let met = against_gpla_star(500, proven);
    assert!(met > 1000, "met only {met} optima");
}

#[test]
fn relays_are_often_optimal() {
    let met = against_gpla_star(40, |instance, earliest, optimum| {
        let mut best = Incumbent::none();
        let breadth = Breadth { margin: 0.0, tries: 6, with_help: false };
        Relay::new(instance, earliest).unwrap().plan(breadth, &mut best).unwrap();
        Some(optimum).filter(|optimum| !optimum.beats(best.cost))
    });
    assert!(met > 200, "found only {met} optima");
}

#[test]
#[ignore = "takes minutes: cargo test --release --lib long_comparison -- --ignored"]
fn long_comparison() {
    let met = [against_exhaustive(2500, proven), against_gpla_star(2500, proven)];
    println!("the relay bounds met {met:?} optima");
}
