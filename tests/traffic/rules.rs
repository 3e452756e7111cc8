//! Small cases whose optimum can be worked out by hand.

#![expect(clippy::float_cmp, reason = "times are whole ticks")]

use assisted_planner::model::{Problem, Route, Vehicle};

use crate::floors::{block, floor, optimal};

fn cost(problem: &Problem) -> f64 {
    optimal(problem).cost.seconds()
}

#[test]
fn a_convoy_sets_off_only_when_the_one_ahead_has_left_the_next_vertex() {
    assert_eq!(cost(&floor(&["BA.ba"])), 3.0 + 4.0);
}

#[test]
fn one_of_two_that_meet_backs_into_the_siding() {
    // A is in the siding at 3 s. B passes it from then until 5 s, and only then can A come out.
    let plan = optimal(&floor(&["bA...Ba", "###.###"]));
    assert_eq!(plan.routes.iter().map(|it| it.arrival().seconds()).sum::<f64>(), 9.0 + 7.0);
}

#[test]
fn a_convoy_leaves_its_goal_to_make_way() {
    let plan = optimal(&floor(&["B.A.b", "##.##"]));
    assert_eq!(plan.routes.iter().map(|it| it.arrival().seconds()).collect::<Vec<_>>(), [4.0, 4.0]);
}

#[test]
fn a_sweeper_drives_out_of_the_way_but_not_to_where_it_may_not_park() {
    let end = |problem: &Problem, route: &Route| {
        problem.graph().vertex(route.waypoints.last().unwrap().vertex).id.clone()
    };
    for (siding, parks_there, total) in [("##.#", true, 3.0 + 1.0), ("##!#", false, 3.0 + 2.0)] {
        let problem = floor(&["A.Sa", siding, "##.#"]);
        let plan = optimal(&problem);
        assert_eq!(
            (end(&problem, &plan.routes[1]) == "2_1", plan.cost.seconds()),
            (parks_there, total)
        );
    }
}

#[test]
fn a_zone_holds_one_vehicle_at_a_time() {
    assert_eq!(cost(&floor(&["A.a", "###", "B.b"])), 4.0);
    assert_eq!(cost(&floor(&["A=a", "###", "B=b"])), 2.0 + 4.0);
}

#[test]
fn one_repair_serves_every_convoy() {
    let mut problem = floor(&["BA..ba", "###.##", "###S##"]);
    block(&mut problem, ["2_0", "3_0"], 10.0);
    let plan = optimal(&problem);
    // The sweeper ends its repair at 2_0 at 13 s, and is back in the siding at 15 s.
    assert_eq!(plan.routes[2].waypoints.iter().filter(|it| it.repairs).count(), 1);
    assert_eq!((plan.cost.seconds(), plan.unassisted_cost), (18.0 + 19.0 + 15.0, None));
}

#[test]
fn without_traffic_convoys_share_repairs_and_pass_through_each_other() {
    let drawn = floor(&["A.a.S"]);
    let mut problem =
        Problem::new(drawn.graph().clone(), drawn.convoy().clone(), drawn.goal()).unwrap();
    let mut twin: Vehicle = drawn.convoy().clone();
    twin.name = "twin".to_owned();
    problem.add_service_vehicle(drawn.service_vehicles()[0].clone()).unwrap();
    problem.add_convoy(twin, drawn.goal()).unwrap();
    block(&mut problem, ["1_0", "2_0"], 5.0);
    assert_eq!(cost(&problem), 9.0 + 9.0 + 8.0);
    assert_eq!(problem.vehicles()[2].name, "sweeper");
}

#[test]
fn many_vehicles_are_proven_optimal_where_they_meet_in_pairs() {
    let pairs = (0..6).flat_map(|pair| {
        let [one, other] = [0, 1].map(|it| char::from(b'A' + 2 * pair + it));
        let [ours, theirs] = [one, other].map(|it| it.to_ascii_lowercase());
        [format!("{theirs}{one}...{other}{ours}"), "###.###".to_owned(), "#######".to_owned()]
    });
    let rows: Vec<String> = pairs.collect();
    assert_eq!(cost(&floor(&rows.iter().map(String::as_str).collect::<Vec<_>>())), 6.0 * 16.0);
}
