//! The replay refuses each breach of the rules of single file.

use assisted_planner::model::{
    Edge, GraphBuilder, Problem, Route, Time, Traffic, Vehicle, Vertex, replay,
};

use crate::floors::{floor, optimal};

/// The routes that each convoy would drive if it were alone.
fn regardless(problem: &Problem) -> Vec<Route> {
    let alone = |(convoy, &goal): (&Vehicle, _)| {
        Problem::new(problem.graph().clone(), convoy.clone(), goal).unwrap()
    };
    problem
        .convoys()
        .iter()
        .zip(problem.goals())
        .map(|it| optimal(&alone(it)).routes.remove(0))
        .collect()
}

fn broken_rule(problem: &Problem) -> Option<&'static str> {
    replay(problem, &regardless(problem)).err().map(|violation| violation.rule)
}

#[test]
fn following_closely_passing_a_parked_vehicle_and_sharing_a_zone_are_refused() {
    for rows in [["BA.ba"], ["A.B.a"], ["A.baB"]] {
        assert_eq!(
            broken_rule(&floor(&rows)),
            Some("another vehicle occupies the same vertex"),
            "{rows:?}"
        );
    }
    assert_eq!(broken_rule(&floor(&["B.A.b.a"])), None);
    assert_eq!(
        broken_rule(&floor(&["A=a", "###", "B=b"])),
        Some("another vehicle is in the same zone")
    );
}

#[test]
fn the_clearance_holds_between_lanes_on_one_level() {
    let crossing = |level: &str, clearance| {
        let mut graph = GraphBuilder::new();
        let corners = [(0.0, 0.0, ""), (40.0, 40.0, ""), (0.0, 40.0, level), (40.0, 0.0, level)];
        let [a, b, c, d] = corners.map(|(x, y, level)| {
            let mut vertex = Vertex::new(format!("{x}_{y}"), x, y);
            vertex.level = level.to_owned();
            graph.add_vertex(vertex).unwrap()
        });
        graph.add_edge(Edge::new(a, b)).unwrap();
        graph.add_edge(Edge::new(c, d)).unwrap();
        let mut problem = Problem::new(graph.build().unwrap(), Vehicle::convoy(a), b).unwrap();
        let mut second = Vehicle::convoy(c);
        second.name = "second".to_owned();
        problem.add_convoy(second, d).unwrap();
        problem.set_traffic(Traffic::new(clearance).unwrap());
        broken_rule(&problem)
    };
    assert_eq!(crossing("", 0.1), Some("another vehicle is closer than the clearance"));
    assert_eq!((crossing("", 0.0), crossing("upper", 0.1)), (None, None));
    for (clearance, is_refused) in [(2.0, false), (2.01, true)] {
        let mut parallel = floor(&["A.a", "###", "B.b"]);
        parallel.set_traffic(Traffic::new(clearance).unwrap());
        assert_eq!(broken_rule(&parallel).is_some(), is_refused);
    }
}

#[test]
fn parking_where_that_is_forbidden_is_refused() {
    let problem = floor(&["A.Sa", "##!#", "##.#"]);
    let mut routes = optimal(&problem).routes;
    assert_eq!(replay(&problem, &routes), Ok(Time::from_seconds(5.0)));
    routes[1].waypoints.pop();
    assert_eq!(replay(&problem, &routes).unwrap_err().rule, "it may not park here");
}

/// Rounding puts each of these points a hair to one side of the line that they share.
#[test]
fn legs_that_lie_apart_on_one_slanting_line_do_not_cross() {
    let mut graph = GraphBuilder::new();
    let [a, b, c, d] = [(-0.2, -3.6), (2.6, -1.2), (3.3, -0.6), (6.1, 1.8)]
        .map(|(x, y)| graph.add_vertex(Vertex::new(format!("{x}_{y}"), x, y)).unwrap());
    graph.add_edge(Edge::new(a, b)).unwrap();
    graph.add_edge(Edge::new(c, d)).unwrap();
    let mut problem = Problem::new(graph.build().unwrap(), Vehicle::convoy(a), b).unwrap();
    let mut second = Vehicle::convoy(c);
    second.name = "second".to_owned();
    problem.add_convoy(second, d).unwrap();
    problem.set_traffic(Traffic::default());
    assert_eq!(optimal(&problem).routes, regardless(&problem));
}
