//! The graph, the impediments and the plans, for `RViz`.

use std::collections::BTreeSet;

use nalgebra::{Point2, Vector2};
use r2r::geometry_msgs::msg::{Point, Vector3};
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::fleet::Fleet;
use crate::model::orders::Stop;
use crate::model::{RoadGraph, Role, Vertex};
use crate::ros::convert::{header, pose_message};

/// Metres between the drawings of two levels.
const STOREY: f64 = 5.0;
/// `RViz` slows down with thousands of text markers.
const MOST_LABELS: usize = 500;

// Okabe and Ito's palette, which colour-blind readers can tell apart.
const GREY: [f32; 3] = [0.6, 0.6, 0.6];
const ORANGE: [f32; 3] = [0.9, 0.62, 0.0];
const VERMILION: [f32; 3] = [0.84, 0.37, 0.0];
const BLUE: [f32; 3] = [0.34, 0.71, 0.91];
const GREEN: [f32; 3] = [0.0, 0.62, 0.45];

struct Canvas<'a> {
    header: Header,
    levels: Vec<&'a str>,
    markers: Vec<Marker>,
}

/// The whole picture, so that one latched message serves a viewer that starts late.
pub(super) fn draw(graph: &RoadGraph, fleet: &Fleet, now: f64) -> MarkerArray {
    let levels: BTreeSet<_> = graph.vertices().iter().map(|vertex| vertex.level.as_str()).collect();
    let header = header(now, graph.frame());
    let wipe =
        Marker { header: header.clone(), action: Marker::DELETEALL as i32, ..Default::default() };
    let mut canvas = Canvas { header, levels: levels.into_iter().collect(), markers: vec![wipe] };
    canvas.draw_graph(graph);
    for (blocks, colour) in [(false, ORANGE), (true, VERMILION)] {
        let roads = fleet.impediments().filter(|impediment| impediment.blocks_convoy == blocks);
        let ends = roads.filter_map(|it| Some([graph.lookup(&it.from)?, graph.lookup(&it.to)?]));
        let points = ends.flatten().map(|end| canvas.above(graph.vertex(end), 0.05)).collect();
        canvas.add_lines("impediments", points, 0.6, colour);
    }
    for orders in fleet.orders() {
        let (colour, width, height) = match orders.role {
            Role::Convoy => (BLUE, 0.3, 0.1),
            Role::Service => (GREEN, 0.15, 0.15),
        };
        let mut draw = |namespace, stops: &[Stop], width| {
            let ends = stops.windows(2).flatten();
            let points =
                ends.map(|stop| canvas.point(stop.position, &stop.level, height)).collect();
            canvas.add_lines(namespace, points, width, colour);
        };
        // In single file the released stretch is drawn wide, and the rest of the route thin.
        if let Some((route, released)) = fleet.route_of(&orders.vehicle) {
            draw("released", &orders.stops, 0.45);
            draw("plans", &route.stops[released.saturating_sub(1)..], width / 3.0);
        } else {
            draw("plans", &orders.stops, width);
        }
    }
    MarkerArray { markers: canvas.markers }
}

impl Canvas<'_> {
    fn point(&self, position: Point2<f64>, level: &str, height: f64) -> Point {
        let storeys = self.levels.binary_search(&level).unwrap_or(0) as f64;
        Point { x: position.x, y: position.y, z: storeys * STOREY + height }
    }

    fn above(&self, vertex: &Vertex, height: f64) -> Point {
        self.point(vertex.position(), &vertex.level, height)
    }

    fn draw_graph(&mut self, graph: &RoadGraph) {
        let mut points = Vec::new();
        for edge in graph.edges() {
            let (from, to) = (graph.vertex(edge.from), graph.vertex(edge.to));
            points.extend([self.above(from, 0.0), self.above(to, 0.0)]);
            let against = graph.edges_from_to(edge.to, edge.from).next().is_some();
            if !against {
                let lane = to.position() - from.position();
                let (tip, back) = (from.position() + lane * 0.6, lane.cap_magnitude(2.0) * -0.2);
                let side = Vector2::new(-back.y, back.x) * 0.6;
                let barbs = [tip, tip + back + side, tip, tip + back - side];
                points.extend(barbs.map(|point| self.point(point, &from.level, 0.0)));
            }
        }
        self.add_lines("graph", points, 0.06, GREY);
        if graph.vertices().len() <= MOST_LABELS {
            for vertex in graph.vertices() {
                let mut label = self.marker("names", Marker::TEXT_VIEW_FACING as i32, GREY);
                (label.pose.position, label.scale.z) = (self.above(vertex, 0.5), 0.5);
                label.text.clone_from(&vertex.id);
                self.markers.push(label);
            }
        }
    }

    /// `RViz` reports a list with no points as an error.
    fn add_lines(&mut self, namespace: &str, points: Vec<Point>, width: f64, colour: [f32; 3]) {
        if !points.is_empty() {
            let scale = Vector3 { x: width, y: 0.0, z: 0.0 };
            let blank = self.marker(namespace, Marker::LINE_LIST as i32, colour);
            self.markers.push(Marker { scale, points, ..blank });
        }
    }

    fn marker(&self, namespace: &str, type_: i32, [r, g, b]: [f32; 3]) -> Marker {
        Marker {
            header: self.header.clone(),
            ns: namespace.to_owned(),
            id: i32::try_from(self.markers.len()).unwrap_or(i32::MAX),
            type_,
            pose: pose_message(Point2::origin(), 0.0),
            color: ColorRGBA { r, g, b, a: 1.0 },
            ..Default::default()
        }
    }
}
