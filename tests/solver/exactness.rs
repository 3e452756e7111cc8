//! Every solver against the exhaustive search, and against each other where that is too slow.

use std::time::Duration;

use assisted_planner::formats::{Syntax, scenario_text};
use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::{Plan, Problem, Status};
use assisted_planner::solver::{Options, SolveError, Solver, solve};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

use crate::{exhaustive, rough};

/// The proven optimal plan, or `None` when there is proven to be none.
pub fn optimal(problem: &Problem, solver: Solver) -> Option<Plan> {
    let mut options = Options::default();
    (options.solver, options.time_limit, options.memory_limit) =
        (solver, Duration::MAX, 4_000_000_000);
    match solve(problem, &options) {
        Ok(plan) if plan.status == Status::Optimal && plan.lower_bound == plan.cost => Some(plan),
        Err(SolveError::Unreachable { .. }) => None,
        other => panic!("{solver}: {other:?} for\n{}", scenario_text(problem, Syntax::Yaml)),
    }
}

fn cost(problem: &Problem, solver: Solver) -> Option<f64> {
    optimal(problem, solver).map(|plan| plan.cost.seconds())
}

fn assert_cost(problem: &Problem, solvers: &[Solver], expected: Option<f64>) {
    for &solver in solvers {
        assert_eq!(
            cost(problem, solver),
            expected,
            "{solver} on\n{}",
            scenario_text(problem, Syntax::Yaml)
        );
    }
}

fn against_exhaustive(seed: u64, max_vertices: usize, vehicles: usize, solvers: &[Solver]) {
    let problem = rough::problem(seed, max_vertices, vehicles);
    assert_cost(&problem, solvers, exhaustive::optimum(&problem));
}

/// Returns whether GPLA* finished. On a rare hard problem it gives only a range to lie in.
fn against_gpla_star(problem: &Problem) -> bool {
    let mut options = Options::default();
    (options.solver, options.time_limit, options.memory_limit) =
        (Solver::GplaStar, Duration::MAX, 10_000_000);
    let (least, most) = match solve(problem, &options) {
        Ok(plan) => (plan.lower_bound.seconds(), plan.cost.seconds()),
        Err(SolveError::Unreachable { .. }) => (f64::INFINITY, f64::INFINITY),
        Err(SolveError::Stopped) => (0.0, f64::INFINITY),
        Err(error) => panic!("{error} for\n{}", scenario_text(problem, Syntax::Yaml)),
    };
    let auto = cost(problem, Solver::Auto).unwrap_or(f64::INFINITY);
    assert!(
        (least..=most).contains(&auto),
        "{auto} is not {least} to {most} for\n{}",
        scenario_text(problem, Syntax::Yaml)
    );
    least >= most
}

const QUICK: &[Solver] = &[Solver::Auto, Solver::GplaStar];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn all_solvers_are_exact_with_one_service_vehicle_or_none(seed: u64, vehicles in 0..=1_usize) {
        against_exhaustive(seed, 6, vehicles, Solver::ALL);
    }

    #[test]
    fn all_solvers_are_exact_with_two_service_vehicles(seed: u64) {
        against_exhaustive(seed, 4, 2, Solver::ALL);
    }

    #[test]
    fn auto_agrees_with_gpla_star_on_larger_graphs(seed: u64) {
        against_gpla_star(&rough::problem(seed, 12, 1));
        against_gpla_star(&rough::problem(seed, 8, 2));
        against_gpla_star(&rough::problem(seed, 6, 3));
        against_gpla_star(&Grid::new(4, 4, Impeded::Fraction(0.5)).problem(seed).unwrap());
    }

    #[test]
    fn auto_agrees_with_gpla_star_where_repairs_queue_up(seed: u64) {
        against_gpla_star(&rough::with_long_repairs(&rough::problem(seed, 10, 1)));
        against_gpla_star(&rough::with_long_repairs(&rough::problem(seed, 7, 2)));
    }

    #[test]
    fn adding_a_vehicle_never_makes_the_optimum_worse(seed: u64) {
        let costs = [0, 1, 2, 3].map(|count| cost(&rough::problem(seed, 8, count), Solver::Auto));
        prop_assert!(costs.map(|cost| cost.unwrap_or(f64::INFINITY)).is_sorted_by(|a, b| a >= b), "{costs:?}");
    }

    #[test]
    fn a_finished_search_gives_the_same_routes_every_time(seed: u64, vehicles in 1..=2_usize) {
        let problem = rough::problem(seed, 10, vehicles);
        let routes = || optimal(&problem, Solver::Auto).map(|plan| plan.routes);
        prop_assert_eq!(routes(), routes());
    }

    #[test]
    fn at_weight_zero_service_time_is_the_least_for_the_earliest_arrival(seed: u64, vehicles in 1..=2_usize) {
        let mut problem = rough::problem(seed, 7, vehicles);
        let mut arrival_and_service = |weight, solver| {
            problem.set_service_weight(weight).unwrap();
            let routes = optimal(&problem, solver)?.routes;
            Some((routes[0].arrival(), routes[1..].iter().map(|route| route.busy_time().seconds()).sum::<f64>()))
        };
        // No service trip here lasts 1,000 s, so this weight only breaks ties.
        let expected = arrival_and_service(0.001, Solver::GplaStar);
        for &solver in QUICK {
            prop_assert_eq!(arrival_and_service(0.0, solver), expected);
        }
    }
}

#[test]
#[ignore = "takes minutes: cargo test --release --test solver -- --ignored"]
fn long_comparison_with_the_exhaustive_search() {
    (0..100_000).into_par_iter().for_each(|seed| against_exhaustive(seed, 7, 1, QUICK));
    (0..20_000).into_par_iter().for_each(|seed| against_exhaustive(seed, 5, 2, QUICK));
    (0..1000).into_par_iter().for_each(|seed| against_exhaustive(seed, 4, 3, QUICK));
}

#[test]
#[ignore = "takes minutes: cargo test --release --test solver -- --ignored"]
fn long_comparison_with_gpla_star() {
    const SEEDS: u64 = 50_000;
    let compare = |family: &str, problem: &(dyn Fn(u64) -> Problem + Sync)| {
        let finished = (0..SEEDS).into_par_iter().map(problem).filter(against_gpla_star).count();
        println!("{family}: GPLA* finished {finished} of {SEEDS}");
        assert!(finished as u64 > SEEDS * 99 / 100);
    };
    for (max_vertices, vehicles) in [(12, 1), (8, 2), (6, 3)] {
        let problem = |seed| rough::problem(seed, max_vertices, vehicles);
        compare(&format!("{vehicles} service vehicles"), &problem);
    }
    for (max_vertices, vehicles) in [(10, 1), (7, 2)] {
        let problem =
            |seed| rough::with_long_repairs(&rough::problem(seed, max_vertices, vehicles));
        compare(&format!("{vehicles} with long repairs"), &problem);
    }
    let grid = Grid::new(5, 3, Impeded::Fraction(0.5));
    let finishes = |&seed: &u64| against_gpla_star(&grid.problem(seed).unwrap());
    println!(
        "grids: GPLA* finished {} of 5000",
        (0..5000).into_par_iter().filter(finishes).count()
    );
}
