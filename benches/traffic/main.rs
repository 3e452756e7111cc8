//! Measures the search for several convoys against its targets: `cargo bench --bench traffic [-- ROW_NAME_PART..]`.
//!
//! `INSTANCES` sets the instances per row, and `EACH=1` prints every one. The exit status is 1 if
//! a target is missed.

#[path = "../solver/baseline.rs"]
mod baseline;
mod in_turn;
mod runs;
mod sites;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use assisted_planner::model::Problem;
use assisted_planner::solver::{Options, solve};

use runs::{Runs, seeds};
use sites::{cluttered_floor, corridors, large_warehouse, missions, narrow_warehouse, paper_grid};

/// Whether the target is met, and the figures.
type Verdict = (bool, String);

type Row = (&'static str, fn() -> Verdict);

const ROWS: &[Row] = &[
    ("large-1000", thousand_convoys),
    ("corridors-1+1", || {
        judged(
            50,
            |it| missions(&corridors(it), (1, 1), 0.15, it),
            |runs| runs.share_proven() >= 1.0,
        )
    }),
    ("grid-blocked", || judged(50, |it| paper_grid(true, it), nearly_proven)),
    ("grid-delayed", || judged(50, |it| paper_grid(false, it), nearly_proven)),
    ("corridors-4+2", || judged(20, |it| missions(&corridors(it), (4, 2), 0.1, it), |_| true)),
    ("warehouse-25", || on_warehouse(25, 1.004)),
    ("warehouse-50", || on_warehouse(50, 1.004)),
    ("warehouse-100", || on_warehouse(100, 1.004)),
    ("warehouse-200", || on_warehouse(200, 1.05)),
    ("clutter-50", || {
        near_shortest(10, 1.10, &Options::default(), |it| {
            missions(&cluttered_floor(it), (50, 0), 0.0, it)
        })
    }),
    ("clutter-100", || {
        near_shortest(10, 1.10, &Options::default(), |it| {
            missions(&cluttered_floor(it), (100, 0), 0.0, it)
        })
    }),
    ("blocked-1+2", || judged(10, |it| missions(&narrow_warehouse(), (1, 2), 0.15, it), |_| true)),
    ("blocked-20+4", || judged(50, busy_warehouse, |_| true)),
    ("first-plan", first_plan),
    ("together", together_and_in_turn),
];

fn main() -> ExitCode {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|part| name.contains(part));
    let missed = ROWS.iter().filter(|(name, _)| is_wanted(name)).filter(|(name, measure)| {
        let (met, figures) = measure();
        println!("{name:16} {:6} {figures}", if met { "met" } else { "MISSED" });
        !met
    });
    ExitCode::from(u8::from(missed.count() > 0))
}

/// Every instance must also get a plan, or a proof that there is none.
fn judged(
    count: u64,
    instance: impl Fn(u64) -> Problem,
    is_met: impl Fn(&Runs) -> bool,
) -> Verdict {
    let runs = Runs::of(count, &Options::default(), instance);
    (runs.undecided() == 0 && is_met(&runs), runs.to_string())
}

fn nearly_proven(runs: &Runs) -> bool {
    runs.share_proven() >= 0.8 && runs.worst_gap() <= 1.0
}

fn near_shortest(
    count: u64,
    most: f64,
    options: &Options,
    instance: impl Fn(u64) -> Problem,
) -> Verdict {
    let runs = Runs::of(count, options, instance);
    let ratio = runs.over_shortest_ways();
    (runs.undecided() == 0 && ratio <= most, format!("{ratio:.4} of the shortest ways; {runs}"))
}

fn on_warehouse(convoys: usize, most: f64) -> Verdict {
    let graph = narrow_warehouse();
    near_shortest(10, most, &Options::default(), |seed| missions(&graph, (convoys, 0), 0.0, seed))
}

fn busy_warehouse(seed: u64) -> Problem {
    missions(&narrow_warehouse(), (20, 4), 0.15, seed)
}

/// It runs first, since it reads the peak memory of the process.
fn thousand_convoys() -> Verdict {
    let (graph, mut options) = (large_warehouse(), Options::default());
    options.time_limit = Duration::from_secs(10);
    let (met, figures) =
        near_shortest(2, 1.10, &options, |seed| missions(&graph, (1000, 0), 0.0, seed));
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let share = 1024.0 * peak.trim_end_matches("kB").trim().parse::<f64>().unwrap()
        / options.memory_limit as f64;
    (met && share <= 1.0, format!("{figures}; the process took {share:.2} of the memory limit"))
}

/// The time of the shortest call that gives a plan, with limits that grow by a quarter.
fn first_plan() -> Verdict {
    let dijkstras = |seed| {
        let (problem, mut options) = (busy_warehouse(seed), Options::default());
        options.time_limit = Duration::from_millis(4);
        loop {
            let started = Instant::now();
            let outcome = solve(&problem, &options);
            let seconds = started.elapsed().as_secs_f64();
            if outcome.map_or_else(|error| error.is_proven(), |_| true) || seconds > 1.0 {
                return seconds / baseline::dijkstra_seconds(&problem);
            }
            options.time_limit = options.time_limit * 5 / 4;
        }
    };
    let mut figures: Vec<f64> = seeds(50).map(dijkstras).collect();
    figures.sort_by(f64::total_cmp);
    let (median, worst) = (figures[figures.len() / 2], figures[figures.len() - 1]);
    (worst <= 200.0, format!("median {median:.0} Dijkstras, worst {worst:.0}"))
}

fn together_and_in_turn() -> Verdict {
    let saving = |count, instance: &dyn Fn(u64) -> Problem| {
        let both =
            |problem: Problem| Some((in_turn::together(&problem)?, in_turn::in_turn(&problem)?));
        let (together, in_turn): (Vec<f64>, Vec<f64>) =
            seeds(count).map(instance).filter_map(both).unzip();
        100.0 * (1.0 - together.iter().sum::<f64>() / in_turn.iter().sum::<f64>())
    };
    let small = saving(20, &|seed| missions(&corridors(seed), (6, 2), 0.15, seed));
    let large = saving(3, &busy_warehouse);
    (
        small > 0.0 && large > 0.0,
        format!("saves {small:.1}% on corridors with 6+2, {large:.1}% on the warehouse with 20+4"),
    )
}
