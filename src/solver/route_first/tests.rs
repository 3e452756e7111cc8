//! The route and schedule bounds, without the good plans on the side that would hide an error.

use super::approach::nearest_movers;
use super::outlook::Bounds;
use super::routes::{ROOT, Routes};
use super::schedule::{Outcome, Scheduler};
use super::tours::TourTables;
use super::worklist::Worklist;
use crate::model::Time;
use crate::solver::local_search::Improver;
use crate::solver::samples::{against_exhaustive, against_gpla_star, against_rare_problems};
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{CONVOY, Instance};
use crate::solver::shared::paths::distances;

/// Prunes whatever is bounded above the optimum. With every road tracked a schedule's cost is
/// real, so one of optimal cost must be left.
#[expect(clippy::unnecessary_wraps, reason = "it is a `Bound`")]
fn cheapest_left(instance: &Instance, earliest: &Earliest, optimum: Time) -> Option<Time> {
    let mut best = Incumbent::none();
    best.cost = optimum + Time::from_seconds(1e-3);
    let from_start = |mover: usize| {
        let mover = &instance.movers[mover];
        distances(instance, &mover.network.out, mover.start).unwrap()
    };
    let from_starts = &instance.crew().map(from_start).collect::<Vec<_>>();
    let mut bounds = Bounds::new(instance, earliest, from_starts).unwrap();
    bounds.count_waiting().unwrap();
    let mut routes = Routes::new(instance, earliest, bounds);
    let scheduler = Scheduler { instance, earliest, from_starts };
    let mut tables = TourTables::new(instance, earliest).unwrap();
    let mut open = vec![(routes.root_bound(), ROOT)];
    while let Some((bound, node)) = open.pop() {
        if !best.admits(bound) {
            continue;
        }
        if !routes.is_complete(node) {
            routes.branch(node, &best, &mut open).unwrap();
            continue;
        }
        let route = routes.select(node);
        let is_off_route = |&road: &usize| route.iter().all(|it| it.road as usize != road);
        let off_route: Vec<_> = (0..instance.road_count()).filter(is_off_route).collect();
        let has_schedule = |tracked: &[usize]| {
            let mut list = Worklist::new(instance, route, tracked, &mut tables).unwrap();
            list.count_approaches(&nearest_movers(instance, from_starts)).unwrap();
            matches!(scheduler.schedule(&list, &mut best, u64::MAX).unwrap(), Outcome::Found(..))
        };
        if [&[], &off_route[..]].into_iter().all(has_schedule) {
            return Some(optimum);
        }
    }
    Some(Time::NEVER)
}

#[test]
fn no_bound_cuts_off_every_optimal_plan() {
    assert!(against_gpla_star(500, cheapest_left) > 3000);
}

#[test]
fn no_bound_cuts_off_a_rare_optimum() {
    assert_eq!(against_rare_problems(cheapest_left), 4);
}

#[test]
fn the_bounds_of_the_first_guess_are_safe() {
    let met = against_gpla_star(100, |instance, earliest, _| {
        let mut best = Incumbent::none();
        best.prove(earliest.arrivals(CONVOY)[instance.goal as usize]);
        Improver::new(instance, earliest).first_guess(&mut best).unwrap();
        Some(best.uncapped_bound())
    });
    assert!(met > 100, "met only {met} optima");
}

#[test]
#[ignore = "takes minutes: cargo test --release --lib long_comparison -- --ignored"]
fn long_comparison() {
    let kept = [against_exhaustive(2500, cheapest_left), against_gpla_star(2500, cheapest_left)];
    println!("the route and schedule bounds kept {kept:?} optima");
}
