//! When there is no plan, the message says who is in whose way, and whether that is proven.

use assisted_planner::model::{Traffic, Vehicle};
use assisted_planner::solver::{SolveError, solve};

use crate::floors::{block, floor, refusal, untimed};

#[test]
fn two_that_cannot_pass_are_named_among_many() {
    let error = refusal(&floor(&["A...a", "#####", "B...b", "#####", "dC.Dc", "#####", "E...e"]));
    assert!(matches!(error, SolveError::Deadlock { .. }) && error.is_proven(), "{error}");
    assert_eq!(
        error.to_string(),
        r#"none exists: C and D block each other at "3_4", whatever they do"#
    );
}

#[test]
fn a_sweeper_that_cannot_get_past_its_convoy_is_named() {
    let mut problem = floor(&["SA..a"]);
    block(&mut problem, ["2_0", "3_0"], 1.0);
    let message = refusal(&problem).to_string();
    assert!(
        message.starts_with(r#"none exists: A and sweeper block each other at "1_0""#),
        "{message}"
    );
}

#[test]
fn a_convoy_that_stands_on_both_roads_that_it_needs_repaired_is_refused_in_any_crowd() {
    let mut problem = floor(&["S.A..a", ".####.", "BCDEFG", "......", "bcdefg"]);
    block(&mut problem, ["1_0", "2_0"], 1.0);
    block(&mut problem, ["2_0", "3_0"], 1.0);
    let expected = r#"none exists: A and sweeper block each other at "2_0", whatever they do"#;
    assert_eq!(refusal(&problem).to_string(), expected);
}

#[test]
fn starts_and_goals_that_are_too_close_are_named() {
    let mut problem = floor(&["AB..a.b"]);
    problem.set_traffic(Traffic::new(1.5).unwrap());
    let expected = r#"the starts of A and B, "0_0" and "1_0", are 1.00 m apart, which is less than the clearance"#;
    assert_eq!(refusal(&problem).to_string(), expected);

    let mut problem = floor(&["A.a.."]);
    let mut second = Vehicle::convoy(problem.graph().find("4_0").unwrap());
    second.name = "B".to_owned();
    problem.add_convoy(second, problem.goal()).unwrap();
    assert_eq!(
        refusal(&problem).to_string(),
        r#"the goals of A and B, "2_0" and "2_0", are the same vertex"#
    );
}

#[test]
fn a_convoy_that_is_cut_off_is_named_with_the_road() {
    let mut problem = floor(&["A.a", "###", "B.b"]);
    block(&mut problem, ["1_2", "2_2"], 1.0);
    let message = refusal(&problem).to_string();
    assert!(message.starts_with("B cannot reach") && message.ends_with("1_2 - 2_2"), "{message}");
}

#[test]
fn a_search_that_is_stopped_does_not_claim_that_none_exists() {
    // Vehicles on a ring cannot change their order, and the proof of that does not fit the memory.
    let problem = floor(&["A.B.C.D.E.F.G", ".###########.", "g.f.e.d.c.a.b"]);
    let mut options = untimed();
    options.time_limit = std::time::Duration::from_millis(200);
    options.memory_limit = 100_000;
    let error = solve(&problem, &options).unwrap_err();
    assert!(
        matches!(error, SolveError::NotFound { .. } | SolveError::Stopped) && !error.is_proven(),
        "{error}"
    );
}
