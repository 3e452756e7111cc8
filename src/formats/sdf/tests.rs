//! The text of worlds. `./run gazebo-test` shows that Gazebo can drive them.

use std::collections::HashSet;
use std::path::Path;

use super::{WorldError, bridge_yaml, obstacle_sdf, world_sdf};
use crate::formats::read_scenario;
use crate::model::{Edge, GraphBuilder, Impediment, Problem, Vehicle, Vertex};

fn warehouse() -> Problem {
    read_scenario(Path::new("examples/warehouse.yaml")).unwrap()
}

/// A row of vertices with every road impeded, and a service vehicle named after each vertex.
fn row(ids: &[&str], last_level: &str) -> Problem {
    let mut graph = GraphBuilder::new();
    graph.set_frame("<map> & \"floor\"").unwrap();
    let mut vertices = Vec::new();
    for (index, &id) in ids.iter().enumerate() {
        let level = if index + 1 == ids.len() { last_level } else { "" }.to_owned();
        let vertex = Vertex { level, ..Vertex::new(id, 5.0 * index as f64, 0.0) };
        vertices.push(graph.add_vertex(vertex).unwrap());
    }
    for ends in vertices.windows(2) {
        graph.add_edge(Edge::new(ends[0], ends[1])).unwrap();
    }
    let convoy = Vehicle::convoy(vertices[0]);
    let mut problem = Problem::new(graph.build().unwrap(), convoy, vertices[1]).unwrap();
    for ends in vertices.windows(2) {
        problem.add_impediment(Impediment::new(ends[0], ends[1], 1.0, 1.0)).unwrap();
    }
    for &id in ids {
        problem.add_service_vehicle(Vehicle::service(id, vertices[0])).unwrap();
    }
    problem
}

fn model_names(world: &str) -> Vec<&str> {
    world.split("<model name=\"").skip(1).map(|rest| rest.split_once("\">\n").unwrap().0).collect()
}

#[test]
fn the_warehouse_has_its_lanes_obstacles_and_robots() {
    let problem = warehouse();
    let world = world_sdf(&problem).unwrap();
    let obstacles = ["aisle_2-aisle_3", "aisle_5-aisle_6", "bay_5-bay_6", "bay_2-bay_3"];
    let mut expected = vec!["floor-and-lanes".to_owned()];
    expected.extend(obstacles.map(|road| format!("obstacle-{road}")));
    expected.extend(["robot-convoy", "robot-sweeper"].map(String::from));
    assert_eq!(model_names(&world), expected);
    assert_eq!(world.matches("<visual name=\"lane").count(), problem.graph().edges().len());
    assert!(world.contains("<model name=\"robot-sweeper\">\n  <pose>6.0000 0.0000 0.0000"));
}

#[test]
fn an_obstacle_is_the_same_from_either_end_and_in_the_world() {
    let problem = warehouse();
    let (graph, Impediment { from, to, .. }) = (problem.graph(), &problem.impediments()[0]);
    let document = obstacle_sdf(graph, *to, *from);
    assert_eq!(document, obstacle_sdf(graph, *from, *to));
    assert!(document.contains("<pose>15.0000 0.0000 0.0000"));
    let model = &document[document.find("<model").unwrap()..document.find("</sdf>").unwrap()];
    assert!(world_sdf(&problem).unwrap().contains(model));
}

#[test]
fn users_text_stays_text_and_names_stay_apart() {
    let ids = ["a-b", "c", "a", "b-c", "a b", "a.20b", "\"/><x y='&", "world", "__é::__"];
    let world = world_sdf(&row(&ids, "")).unwrap();
    let names = model_names(&world);
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), 1 + (ids.len() - 1) + (1 + ids.len()));
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
    assert!(names.iter().all(|name| name.chars().all(is_safe)), "{names:?}");
    assert!(world.contains("<odom_frame>&lt;map&gt; &amp; &quot;floor&quot;</odom_frame>"));
    assert!(!world.contains("<x y"));
}

#[test]
fn several_levels_are_refused_by_name() {
    let error = world_sdf(&row(&["a", "b"], "attic")).unwrap_err();
    assert_eq!(error, WorldError::SeveralLevels(String::new(), "attic".to_owned()));
}

#[test]
fn the_bridge_refuses_a_name_that_is_no_topic() {
    let error = bridge_yaml(&row(&["a", "b: c"], "")).unwrap_err();
    assert!(error.to_string().contains("\"b: c\" cannot name a topic"), "{error}");
}

#[test]
fn the_shipped_bridge_configuration_is_the_warehouses() {
    let shipped = std::fs::read_to_string("config/gazebo_bridge.yaml").unwrap();
    assert_eq!(shipped, bridge_yaml(&warehouse()).unwrap());
}
