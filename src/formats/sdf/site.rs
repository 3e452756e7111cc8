//! The parts of a world that do not move: the floor with its lanes, and the obstacles.

use std::collections::BTreeSet;

use nalgebra::{Point2, Vector2};

use super::obstacle_name;
use super::parts::{Place, Shape, static_model, visual};
use crate::formats::svg::canvas::Rect;
use crate::formats::svg::palette::{IMPEDIMENT, LANE, PAPER, vehicle_pen};
use crate::model::layout::LANE_WIDTH;
use crate::model::{Problem, Road, RoadGraph, VertexId};

const FLOOR: &str = "#4a4f57";
const CRATE: &str = "#b98a4e";
/// Metres. Each layer of paint is this much thicker than the one under it.
const COAT: f64 = 0.004;

/// The middle of a road, the angle of its direction, and its length.
fn survey(graph: &RoadGraph, from: VertexId, to: VertexId) -> (Point2<f64>, f64, f64) {
    let (from, to) = (graph.vertex(from).position(), graph.vertex(to).position());
    (from.lerp(&to, 0.5), (to.y - from.y).atan2(to.x - from.x), (to - from).norm())
}

pub fn floor(problem: &Problem, lane_width: f64) -> String {
    let graph = problem.graph();
    let positions = graph.vertices().iter().map(crate::model::Vertex::position);
    let area = Rect::around(positions).unwrap_or(Rect::new(0.0, 0.0, 0.0, 0.0)).grown(LANE_WIDTH);
    let (centre, size) = (area.centre(), area.size());
    let mut parts = format!(
        "    <collision name=\"ground\">{}<geometry><plane><normal>0 0 1</normal>\
         <size>{:.3} {:.3}</size></plane></geometry></collision>\n",
        Place::at(centre.x, centre.y, 0.0),
        size.x,
        size.y
    );
    let slab = Shape::Box([size.x, size.y, 0.1]);
    parts += &visual("slab", Place::at(centre.x, centre.y, -0.05), slab, FLOOR);

    let disc = |name: &str, vertex: VertexId, radius: f64, coats: f64, colour: &str| {
        let at = graph.vertex(vertex).position();
        let shape = Shape::Cylinder { radius, length: 2.0 * coats * COAT };
        visual(name, Place::at(at.x, at.y, 0.0), shape, colour)
    };
    for vertex in graph.vertex_ids() {
        parts += &disc(&format!("junction{}", vertex.index()), vertex, lane_width / 2.0, 1.0, LANE);
    }
    for (index, &goal) in problem.goals().iter().enumerate() {
        let name = if index == 0 { "goal".to_owned() } else { format!("goal{index}") };
        parts += &disc(&name, goal, 0.2 * lane_width, 3.0, vehicle_pen(problem, index).colour);
    }
    let mut painted = BTreeSet::new();
    for (index, edge) in graph.edges().iter().enumerate() {
        if painted.insert(Road::between(edge.from, edge.to)) {
            parts += &lane(graph, edge.from, edge.to, index, lane_width);
        }
    }
    static_model("floor-and-lanes", Place::at(0.0, 0.0, 0.0), &parts)
}

/// A strip with a centre line, or with an arrowhead where the road is one-way.
fn lane(graph: &RoadGraph, from: VertexId, to: VertexId, index: usize, width: f64) -> String {
    let (middle, yaw, length) = survey(graph, from, to);
    if length < 0.01 {
        return String::new();
    }
    let paint = |name: &str, at: Point2<f64>, yaw: f64, [x, y, coats]: [f64; 3], colour: &str| {
        let shape = Shape::Box([x, y, 2.0 * coats * COAT]);
        visual(&format!("{name}{index}"), Place([at.x, at.y, 0.0], 0.0, yaw), shape, colour)
    };
    let mut parts = paint("lane", middle, yaw, [length, width, 1.0], LANE);
    if graph.edges_from_to(to, from).next().is_some() {
        return parts + &paint("line", middle, yaw, [length, 0.08, 2.0], PAPER);
    }
    for (name, yaw) in [("left", yaw - 0.6), ("right", yaw + 0.6)] {
        let at = middle - Vector2::new(yaw.cos(), yaw.sin()) * 0.5;
        parts += &paint(name, at, yaw, [1.1, 0.2, 2.0], PAPER);
    }
    parts
}

/// Crates on a warning stripe across the road. It has no collision shape: the robot that repairs
/// it crosses before the road counts as clear, and a new one may be reported where a robot is.
pub fn obstacle(graph: &RoadGraph, a: VertexId, b: VertexId) -> String {
    let (middle, yaw, _) = survey(graph, a.min(b), a.max(b));
    let stripe = Shape::Box([1.0, LANE_WIDTH, 8.0 * COAT]);
    let mut parts = visual("stripe", Place::at(0.0, 0.0, 0.0), stripe, IMPEDIMENT);
    for (index, (y, side, yaw)) in
        [(-1.0, 0.6, 0.3), (0.0, 0.45, -0.5), (0.95, 0.7, 0.1)].into_iter().enumerate()
    {
        let place = Place([0.0, y, side / 2.0], 0.0, yaw);
        parts += &visual(&format!("crate{index}"), place, Shape::Box([side; 3]), CRATE);
    }
    static_model(&obstacle_name(graph, a, b), Place([middle.x, middle.y, 0.0], 0.0, yaw), &parts)
}
