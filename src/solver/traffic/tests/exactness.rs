//! Every optimum is met and proven, and so is every impossible case.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::exhaustive::optimum;
use super::rough::{self, Rough};
use crate::model::{Problem, Status, Time, replay, waits};
use crate::solver::shared::budget::Budget;
use crate::solver::traffic::aisles::Aisles;
use crate::solver::traffic::bounds::shared_prices;
use crate::solver::traffic::exact::optimum_unaided;
use crate::solver::traffic::limits::Limits;
use crate::solver::traffic::solve::prepare;
use crate::solver::{Options, solve};

/// The most vertices, and the numbers of convoys and service vehicles.
const FAMILIES: [(usize, (usize, usize)); 8] = [
    (8, (1, 1)),
    (8, (1, 1)),
    (8, (2, 0)),
    (6, (2, 1)),
    (6, (1, 2)),
    (6, (3, 0)),
    (5, (2, 1)),
    (5, (2, 2)),
];

fn untimed() -> Options {
    // Far more work than any needs, so that a search that would never end fails instead.
    Options { time_limit: Duration::MAX, work_limit: 30_000_000, ..Options::default() }
}

/// Returns how many of the problems have a plan.
fn compare(seeds: Range<u64>) -> usize {
    let check = |seed: u64| {
        let (vertices, vehicles) = FAMILIES[seed as usize % FAMILIES.len()];
        let rough = rough::problem(seed, vertices, vehicles);
        let (Rough { problem, .. }, optimum) = (&rough, optimum(&rough));
        let optimum = optimum.map(|seconds| Time::TICK.scaled((seconds * 4e6).round() / 4.0));
        match solve(problem, &untimed()) {
            Ok(plan) => {
                assert_eq!(
                    (Some(plan.cost), plan.status),
                    (optimum, Status::Optimal),
                    "seed {seed}"
                );
                assert_eq!(replay(problem, &plan.routes), Ok(plan.cost), "seed {seed}");
                assert!(
                    waits(problem, &plan.routes).iter().all(|it| it.cause.is_some()),
                    "seed {seed}"
                );
            }
            Err(error) => assert!(error.is_proven() && optimum.is_none(), "seed {seed}: {error}"),
        }
        optimum.inspect(|&optimum| check_bounds(problem, optimum, seed)).is_some()
    };
    seeds.filter(|&seed| check(seed)).count()
}

/// A first plan that is optimal already would hide a bound that cuts too much. So each runs without one.
fn check_bounds(problem: &Problem, optimum: Time, seed: u64) {
    let options = untimed();
    let aisles = Aisles::new(Arc::clone(problem.graph()), problem.traffic(), &options).unwrap();
    let (scene, _) = prepare(&aisles, problem, &Limits::start(&options)).unwrap();
    let budget = Budget::start(&options);
    assert!(scene.movers.iter().map(|mover| mover.floor).sum::<Time>() <= optimum, "seed {seed}");
    assert!(shared_prices(&scene, &budget).unwrap() <= optimum, "seed {seed}");
    let (all, just_above) = (0..scene.movers.len(), optimum + Time::TICK.scaled(0.1));
    for by_choice in [false, true] {
        let found = optimum_unaided(&scene, all.clone().collect(), by_choice, just_above, &budget);
        assert_eq!(found, optimum, "seed {seed}, by choice of roads: {by_choice}");
        let halves = [all.clone().step_by(2).collect(), all.clone().skip(1).step_by(2).collect()];
        let apart =
            halves.map(|half| optimum_unaided(&scene, half, by_choice, just_above, &budget));
        assert!(apart[0] + apart[1] <= optimum, "seed {seed}, in two groups");
    }
}

#[test]
fn the_search_agrees_with_an_exhaustive_one() {
    let possible = compare(0..400);
    assert!((150..350).contains(&possible), "{possible} of 400 have a plan");
}

#[test]
#[ignore = "takes minutes"]
fn the_search_agrees_with_an_exhaustive_one_at_length() {
    println!("{} of 20,000 have a plan", compare(400..20_400));
}

#[test]
fn a_finished_search_gives_the_same_plan_every_run() {
    for seed in 0..60 {
        let Rough { problem, .. } = rough::problem(seed, 12, (2, 1));
        let run = || solve(&problem, &untimed()).map(|plan| plan.routes);
        assert_eq!(run(), run(), "seed {seed}");
    }
}
