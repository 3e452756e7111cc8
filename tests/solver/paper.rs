//! The paper's instance families, and the commands that use them.

use std::process::Command;

use assisted_planner::formats::read_scenario;
use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::solver::Solver;

use crate::exactness::optimal;

fn run(arguments: &str, folder: &std::path::Path) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_assisted-planner"));
    let output = command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn class_2_matches_the_mean_optima_in_the_paper() {
    for (cuts, in_paper) in (1..).zip([191.0, 196.0, 201.0, 205.0, 207.0]) {
        let grid = Grid::new(15, 3, Impeded::Cuts(cuts));
        let cost =
            |seed| optimal(&grid.problem(seed).unwrap(), Solver::Auto).unwrap().cost.seconds();
        let mean = (0..200).map(cost).sum::<f64>() / 200.0;
        // The paper's means are of 50 instances with a deviation of 7: three standard errors.
        assert!((mean - in_paper).abs() < 3.0, "{cuts} cuts: {mean}");
    }
}

#[test]
fn generate_writes_the_instance_that_the_library_makes() {
    let folder = tempfile::tempdir().unwrap();
    let mut grid = Grid::new(5, 4, Impeded::Cuts(2));
    grid.service_vehicles = 2;
    for syntax in ["", " --json"] {
        let (status, text) = run(
            &format!("generate 5x4 --cuts 2 --service-vehicles 2 --seed 7{syntax}"),
            folder.path(),
        );
        assert_eq!(status, Some(0));
        std::fs::write(folder.path().join("grid"), text).unwrap();
        assert_eq!(read_scenario(&folder.path().join("grid")).unwrap(), grid.problem(7).unwrap());
    }
    let (status, message) = run("generate 5x4 --impeded 1.5", folder.path());
    assert_eq!(
        (status, message.trim()),
        (Some(2), "error: the impeded share is 1.5, but must be from 0 to 1")
    );
}

#[test]
fn reproduce_runs_all_four_experiments() {
    let folder = tempfile::tempdir().unwrap();
    let (status, text) = run("reproduce --instances 1 --time-limit 60", folder.path());
    assert_eq!(status, Some(0), "{text}");
    for part in
        ["GPLA against GPLA*", "\n4x6 ", "\n10x10 ", "OPT/UB", "\nworst ", "\n0 searches unproven"]
    {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
    assert!(std::fs::read_to_string(folder.path().join("class3.svg")).unwrap().contains("</svg>"));
}
