//! Each row of the benchmark, and its target.

use std::time::Duration;

use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::Problem;
use assisted_planner::solver::{Options, Solver};

use crate::runs::Runs;
use crate::{hard, memory, warehouse};

/// Whether the target is met, and the figures.
type Verdict = (bool, String);
type Row = (&'static str, fn() -> Verdict);

pub const ROWS: &[Row] = &[
    ("class-1", class_1),
    ("6x6-speed-up", speed_up),
    ("10x10", || row(half_impeded(10, 1), |runs| runs.median(|run| run.dijkstras) <= 200.0)),
    ("20x20", || row(half_impeded(20, 1), |runs| runs.share_proven() >= 0.9)),
    ("30x30", || row(half_impeded(30, 1), |runs| runs.share_proven() >= 0.7 && within(runs, 1.0))),
    ("100x100", || row(half_impeded(100, 1), |runs| within(runs, 2.0))),
    ("warehouse-random", || {
        row(warehouse::scattered, |runs| {
            runs.share_proven() >= 1.0 && runs.median(|run| run.dijkstras) <= 20.0
        })
    }),
    ("warehouse-lines", || row(warehouse::three_lines, |runs| within(runs, 1.0))),
    ("warehouse-heavy", || row(warehouse::three_heavy_lines, |runs| within(runs, 1.0))),
    ("2-vehicles", || row(half_impeded(10, 2), |runs| runs.share_proven() >= 0.9)),
    ("5-vehicles", || row(half_impeded(10, 5), |runs| within(runs, 2.0))),
    ("lines-in-100-ms", lines_in_a_hurry),
    ("hard-one-way", || hard_row(hard::one_way_site, |runs| runs.share_proven() >= 1.0)),
    ("hard-slow", || hard_row(hard::slow_vehicle, |runs| runs.total_gap() <= 3.0)),
    ("hard-specialists", || hard_row(hard::specialists, |runs| runs.total_gap() <= 3.0)),
    ("hard-five", || hard_row(hard::five_vehicles, |runs| runs.total_gap() <= 3.0)),
    ("hard-warehouse", || hard_row(hard::warehouse, |runs| runs.total_gap() <= 3.0)),
    ("time-limit", time_limit),
    ("memory-limit", memory::within_limit),
];

fn row(instance: impl Fn(u64) -> Problem, target: fn(&Runs) -> bool) -> Verdict {
    let runs = Runs::of(&Options::default(), instance);
    (target(&runs), runs.to_string())
}

fn hard_row(instance: fn(u64) -> Problem, target: fn(&Runs) -> bool) -> Verdict {
    let runs = Runs::of_seeds(20, &Options::default(), instance);
    (target(&runs), runs.to_string())
}

fn lines_in_a_hurry() -> Verdict {
    let mut options = Options::default();
    options.time_limit = Duration::from_millis(100);
    let runs = Runs::of(&options, warehouse::three_lines);
    (within(&runs, 5.0), runs.to_string())
}

fn within(runs: &Runs, percent: f64) -> bool {
    runs.worst(|run| run.gap) <= percent
}

fn grid(side: usize, share: f64, vehicles: usize) -> impl Fn(u64) -> Problem {
    let mut grid = Grid::new(side, side, Impeded::Fraction(share));
    grid.service_vehicles = vehicles;
    move |seed| grid.problem(seed).unwrap()
}

pub fn half_impeded(side: usize, vehicles: usize) -> impl Fn(u64) -> Problem {
    grid(side, 0.5, vehicles)
}

fn class_1() -> Verdict {
    let cells = (6..=10).flat_map(|side| [0.3, 0.4, 0.5].map(|share| grid(side, share, 1)));
    let runs = Runs(cells.flat_map(|cell| Runs::of(&Options::default(), cell).0).collect());
    (runs.share_proven() >= 1.0, runs.to_string())
}

fn speed_up() -> Verdict {
    let mut options = Options::default();
    let auto = Runs::of(&options, half_impeded(6, 1));
    options.solver = Solver::GplaStar;
    let gpla_star = Runs::of(&options, half_impeded(6, 1));
    let limit = options.time_limit.as_secs_f64();
    let total = |runs: &Runs| {
        runs.0.iter().map(|run| if run.proven { run.seconds } else { limit }).sum::<f64>()
    };
    let ratio = total(&gpla_star) / total(&auto);
    (
        ratio >= 1000.0,
        format!("{ratio:.0} times as fast in total\n  auto: {auto}\n  gpla-star: {gpla_star}"),
    )
}

/// Every solver must return within the limit + 10% + 10 ms.
fn time_limit() -> Verdict {
    let (mut worst, mut gaps) = (0.0_f64, Vec::new());
    for milliseconds in [20, 100] {
        for &solver in Solver::ALL {
            let mut options = Options::default();
            (options.solver, options.time_limit) = (solver, Duration::from_millis(milliseconds));
            let allowed = 1.1 * options.time_limit.as_secs_f64() + 0.01;
            for (name, runs) in [
                ("100x100", Runs::of(&options, half_impeded(100, 1))),
                ("warehouse", Runs::of(&options, warehouse::three_lines)),
            ] {
                worst = worst.max(runs.worst(|run| run.seconds) / allowed);
                if solver == Solver::Auto {
                    gaps.push(format!("\n  {name} in {milliseconds} ms: {runs}"));
                }
            }
        }
    }
    (worst <= 1.0, format!("the slowest took {worst:.2} of the time allowed{}", gaps.concat()))
}
