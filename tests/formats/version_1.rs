//! Files stored with the first release open whole.

use assisted_planner::formats::{read_map, read_scenario};
use assisted_planner::model::{
    Edge, GraphBuilder, Impediment, Problem, RoadGraph, Vehicle, Vertex,
};

use crate::common::{fixture, lines};

fn graph() -> RoadGraph {
    let mut builder = GraphBuilder::new();
    builder.set_frame("site").unwrap();
    let [dock, door, lift, bay] = [
        ("dock", 0.0, 0.0, "ground"),
        ("007", 10.0, 0.0, "ground"),
        ("lift", 10.0, 8.0, "ground"),
        ("bay", 10.5, -8.0, "upper"),
    ]
    .map(|(id, x, y, level)| {
        let mut vertex = Vertex::new(id, x, y);
        vertex.level = level.into();
        builder.add_vertex(vertex).unwrap()
    });
    let mut edges =
        [(dock, door), (door, lift), (lift, bay), (dock, lift)].map(|(a, b)| Edge::new(a, b));
    (edges[0].convoy_time, edges[0].service_time) = (Some(10.0), Some(1.0));
    (edges[1].one_way, edges[1].speed_limit) = (true, Some(0.4));
    (edges[2].length, edges[2].extra_time, edges[2].bars_service) = (Some(2.0), 9.0, true);
    edges[3].bars_convoy = true;
    for edge in edges {
        builder.add_edge(edge).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_graph_opens_whole() {
    assert_eq!(read_map(&fixture("graph-v1.json")).unwrap(), graph());
}

#[test]
fn the_scenario_opens_whole() {
    let graph = graph();
    let [dock, door, lift, bay] = ["dock", "007", "lift", "bay"].map(|id| graph.find(id).unwrap());
    let mut convoy = Vehicle::convoy(dock);
    (convoy.name, convoy.repairs) = ("tugger".into(), Some(vec![]));
    (convoy.speed, convoy.available_at) = (0.8, 2.0);
    let mut sweeper = Vehicle::service("sweeper", door);
    (sweeper.speed, sweeper.available_at) = (2.0, 3.0);
    sweeper.repairs = Some(vec!["spill".into(), "glass".into()]);
    let mut spill = Impediment::new(dock, door, 0.0, 12.0);
    (spill.blocks_convoy, spill.kind) = (true, Some("spill".into()));
    let mut under_repair = Impediment::new(lift, door, 30.0, 0.0);
    (under_repair.blocks_service, under_repair.repair_ends) = (true, Some(40.0));

    let mut expected = Problem::new(graph, convoy, bay).unwrap();
    expected.add_service_vehicle(sweeper).unwrap();
    expected.add_service_vehicle(Vehicle::service("service2", lift)).unwrap();
    expected.add_impediment(spill).unwrap();
    expected.add_impediment(under_repair).unwrap();
    expected.set_service_weight(0.5).unwrap();
    assert_eq!(read_scenario(&fixture("scenario-v1.yaml")).unwrap(), expected);
}

#[test]
fn a_scenario_chooses_its_lif_vehicle_types() {
    let problem = read_scenario(&fixture("lif-scenario-v1.yaml")).unwrap();
    assert_eq!(
        lines(problem.graph())[3..],
        [
            "{from: gate, to: press, one_way: true, speed_limit: 0.3, bars_service: true}",
            "{from: gate, to: press, one_way: true, speed_limit: 1.2, bars_convoy: true}",
            "{from: press, to: gate, one_way: true, length: 6.283185, bars_service: true}",
            "{from: press, to: store, one_way: true, bars_convoy: true}",
        ]
    );
}
