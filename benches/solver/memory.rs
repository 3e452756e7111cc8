//! Peak memory against the limit, each solver in a process of its own.

use std::process::Command;
use std::time::Duration;

use assisted_planner::solver::{Options, Solver, solve};

use crate::rows::half_impeded;

/// The variable that makes this program a probe, and names its solver.
pub const PROBE: &str = "MEMORY_PROBE";
const LIMIT: usize = 32_000_000;

pub fn within_limit() -> (bool, String) {
    let share = |solver: &Solver| -> f64 {
        let probe =
            Command::new(std::env::current_exe().unwrap()).env(PROBE, solver.name()).output();
        String::from_utf8(probe.unwrap().stdout).unwrap().trim().parse().unwrap()
    };
    let shares: Vec<f64> = Solver::ALL.iter().map(share).collect();
    (
        shares.iter().all(|&share| share <= 1.0),
        format!("peak growth / limit for {:?}: {shares:.2?}", Solver::ALL),
    )
}

/// Prints how much of the limit a search takes that only the limit can end.
pub fn probe(solver: &str) {
    let problem = half_impeded(100, 3)(0);
    let mut options = Options::default();
    options.solver = solver.parse().unwrap();
    (options.memory_limit, options.time_limit) = (LIMIT, Duration::from_secs(60));
    let before = bytes("VmRSS:");
    solve(&problem, &options).unwrap();
    println!("{}", (bytes("VmHWM:") - before) / LIMIT as f64);
}

fn bytes(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let value = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    1024.0 * value.trim_end_matches("kB").trim().parse::<f64>().unwrap()
}
