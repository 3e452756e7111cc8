//! What a LIF file tells one vehicle type beyond the road graph: all that goes into a VDA 5050 order.

use std::collections::HashMap;

use nalgebra::Point2;

/// An action that the layout requires of every vehicle that passes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RequiredAction {
    pub action_type: String,
    pub blocking_type: String,
    pub parameters: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LifNode {
    pub position: Point2<f64>,
    pub map_id: Option<String>,
    /// Radians, from -π to π.
    pub theta: Option<f64>,
    pub actions: Vec<RequiredAction>,
}

/// A NURBS curve, with knots from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    pub degree: usize,
    pub knots: Vec<f64>,
    /// Each with its weight.
    pub control_points: Vec<(Point2<f64>, f64)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LifEdge {
    pub id: String,
    pub from: String,
    pub to: String,
    /// Points along it, both ends included.
    pub centre_line: Vec<Point2<f64>>,
    pub curve: Option<Curve>,
    pub max_speed: Option<f64>,
    pub max_rotation_speed: Option<f64>,
    pub min_height: Option<f64>,
    pub max_height: Option<f64>,
    /// Radians, from -π to π.
    pub orientation: Option<f64>,
    pub orientation_type: Option<String>,
    pub rotation_allowed: Option<bool>,
    pub actions: Vec<RequiredAction>,
}

impl LifEdge {
    pub(crate) fn length(&self) -> f64 {
        self.centre_line.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum()
    }
}

/// The nodes and edges that one vehicle type may use.
#[derive(Clone, Debug, Default)]
pub(crate) struct LifLayout {
    pub nodes: HashMap<String, LifNode>,
    edges_into: HashMap<String, Vec<LifEdge>>,
}

impl LifLayout {
    pub(crate) fn add_edge(&mut self, edge: LifEdge) {
        self.edges_into.entry(edge.to.clone()).or_default().push(edge);
    }

    pub(crate) fn edges_into(&self, node: &str) -> &[LifEdge] {
        self.edges_into.get(node).map_or(&[], Vec::as_slice)
    }
}
