//! The messages that go to a vehicle.

use std::time::SystemTime;

use serde_json::{Value, json};

use super::address::Address;
use super::order::{Order, Stage, Step, repair_action_id};
use super::profile::Profile;
use super::start::{Start, nearest_piece};
use super::whereabouts::Whereabouts;
use crate::control::shared::geometry::Point;
use crate::model::lif::{Curve, LifEdge, LifNode, RequiredAction};
use crate::model::orders::{Passage, Stop};

/// A message without its header.
#[derive(Debug)]
pub(super) enum Message {
    Order(Value),
    InstantAction { action_type: &'static str, id: String },
}

/// Counts the messages on each topic.
#[derive(Debug, Default)]
pub(super) struct Headers {
    orders: u32,
    instant_actions: u32,
}

impl Headers {
    /// The topic and the payload.
    pub fn complete(&mut self, message: Message, to: &Address, version: &str) -> (String, String) {
        let (topic, count, mut body) = match message {
            Message::Order(body) => ("order", &mut self.orders, body),
            Message::InstantAction { action_type, id } => {
                let action =
                    json!({"actionType": action_type, "actionId": id, "blockingType": "NONE"});
                ("instantActions", &mut self.instant_actions, json!({"actions": [action]}))
            }
        };
        body["headerId"] = (*count).into();
        body["timestamp"] = humantime::format_rfc3339_millis(SystemTime::now()).to_string().into();
        body["version"] = version.into();
        body["manufacturer"] = to.manufacturer.as_str().into();
        body["serialNumber"] = to.serial_number.as_str().into();
        *count = count.wrapping_add(1);
        (to.topic(topic), body.to_string())
    }
}

/// Writes the nodes and edges of one message of an order.
pub(super) struct Writer<'a> {
    pub profile: &'a Profile,
    pub version: &'a str,
    pub vehicle: Whereabouts<'a>,
    pub stops: &'a [Stop],
    pub order: &'a Order,
}

impl Writer<'_> {
    /// A new order. Its first node is where the vehicle stands, so that asks nothing of it.
    pub fn first(&self, start: Start, horizon: &[Step]) -> Result<Value, String> {
        let (here, tolerance) = (self.vehicle.pose.position, self.profile.node_tolerance);
        match start {
            Start::At { .. } => {
                let id = &self.order.base[0].vertex;
                let LifNode { position, map_id, .. } = self.lif_node(id)?.clone();
                let node = LifNode { position, map_id, ..LifNode::default() };
                let node = self.node(id, 0, &node, tolerance + (position - here).norm());
                self.message(node, 0, None, horizon)
            }
            Start::Before { edge, .. } => {
                let id = format!("start.{}", self.order.id);
                let node = LifNode { position: here, ..LifNode::default() };
                let node = self.node(&id, 0, &node, tolerance);
                self.message(node, 0, Some(rest_of(edge, id, here)), horizon)
            }
        }
    }

    /// An update. It begins with the last node of the old base, exactly as that was sent.
    pub fn update(&self, stitch: usize, horizon: &[Step]) -> Result<Value, String> {
        let id = &self.order.base[stitch].vertex;
        let node = self.node(id, stitch, self.lif_node(id)?, self.profile.node_tolerance);
        self.message(node, stitch, None, horizon)
    }

    fn message(
        &self,
        first_node: Value,
        first: usize,
        mut first_edge: Option<LifEdge>,
        horizon: &[Step],
    ) -> Result<Value, String> {
        let (mut nodes, mut edges) = (vec![first_node], Vec::new());
        let steps: Vec<_> = self.order.base.iter().chain(horizon).collect();
        for (index, step) in steps.iter().enumerate().skip(first + 1) {
            let stop = &self.stops[self.order.stop_of(index).unwrap_or(0)];
            let (from, to) = (&steps[index - 1].vertex, &step.vertex);
            let given = first_edge.take();
            let Some(edge) = given.as_ref().or_else(|| self.lif_edge(from, to, stop)) else {
                if index >= self.order.base.len() {
                    break;
                }
                return Err(format!("its layout has no edge from {from:?} to {to:?}"));
            };
            edges.push(self.edge(edge, index, step, stop));
            nodes.push(self.node(to, index, self.lif_node(to)?, self.profile.node_tolerance));
        }
        let Order { id, update_id, .. } = self.order;
        Ok(json!({"orderId": id, "orderUpdateId": update_id, "nodes": nodes, "edges": edges}))
    }

    fn lif_node(&self, id: &str) -> Result<&LifNode, String> {
        self.profile.layout.nodes.get(id).ok_or_else(|| format!("its layout has no node {id:?}"))
    }

    /// A route names no edges. Of parallel ones, the planner took the shortest with its speed limit.
    fn lif_edge(&self, from: &str, to: &str, stop: &Stop) -> Option<&LifEdge> {
        let parallel = self.profile.layout.edges_into(to).iter().filter(|edge| edge.from == from);
        let differs = |edge: &LifEdge| edge.max_speed != stop.speed_limit;
        parallel.min_by(|a, b| differs(a).cmp(&differs(b)).then(a.length().total_cmp(&b.length())))
    }

    fn node(&self, id: &str, step: usize, node: &LifNode, tolerance: f64) -> Value {
        let mut position = without_nulls(json!({
            "x": node.position.x,
            "y": node.position.y,
            "theta": node.theta,
            "mapId": node.map_id.as_deref().unwrap_or(self.vehicle.map_id),
            "allowedDeviationXY": tolerance,
        }));
        if self.version.starts_with("2.0") {
            // The text of 2.0 has the one spelling, and its schema the other.
            position["allowedDeviationXy"] = tolerance.into();
        }
        json!({
            "nodeId": id,
            "sequenceId": 2 * step,
            "released": step < self.order.base.len(),
            "nodePosition": position,
            "actions": self.required(&node.actions, 2 * step),
        })
    }

    fn edge(&self, edge: &LifEdge, index: usize, step: &Step, planned: &Stop) -> Value {
        let mut actions = self.required(&edge.actions, 2 * index - 1);
        if let Passage::Repairs { impediment, seconds } = &planned.passage
            && step.repair.is_some_and(|repair| repair.stage == Stage::Waiting)
        {
            let kind = impediment.kind.as_ref().map(|kind| json!({"key": "kind", "value": kind}));
            let duration = json!({"key": "duration", "value": seconds});
            actions.push(json!({
                "actionType": self.profile.repair_action,
                "actionId": repair_action_id(&self.order.id, index),
                "blockingType": "HARD",
                "actionParameters": std::iter::once(duration).chain(kind).collect::<Value>(),
            }));
        }
        without_nulls(json!({
            "edgeId": edge.id,
            "sequenceId": 2 * index - 1,
            "released": index < self.order.base.len(),
            "startNodeId": edge.from,
            "endNodeId": edge.to,
            "maxSpeed": edge.max_speed.into_iter().chain(planned.speed_limit).reduce(f64::min),
            "maxRotationSpeed": edge.max_rotation_speed,
            "minHeight": edge.min_height,
            "maxHeight": edge.max_height,
            "orientation": edge.orientation,
            "orientationType": edge.orientation_type,
            "rotationAllowed": edge.rotation_allowed,
            "trajectory": edge.curve.as_ref().filter(|_| self.profile.trajectories).map(trajectory),
            "actions": actions,
        }))
    }

    fn required(&self, actions: &[RequiredAction], sequence: usize) -> Vec<Value> {
        let action = |(index, action): (usize, &RequiredAction)| {
            let parameters = action.parameters.iter().map(|(k, v)| json!({"key": k, "value": v}));
            json!({
                "actionType": action.action_type,
                "actionId": format!("layout.{}.{sequence}.{index}", self.order.id),
                "blockingType": action.blocking_type,
                "actionParameters": parameters.collect::<Value>(),
            })
        };
        actions.iter().enumerate().map(action).collect()
    }
}

/// What is left of an edge for a vehicle on it. A curve becomes a line through its samples.
fn rest_of(edge: &LifEdge, from: String, here: Point) -> LifEdge {
    let ahead = &edge.centre_line[nearest_piece(edge, here).0 + 1..];
    let curve = edge.curve.as_ref().map(|_| {
        let inner = (0..=ahead.len()).map(|index| index as f64 / ahead.len() as f64);
        Curve {
            degree: 1,
            knots: [0.0].into_iter().chain(inner).chain([1.0]).collect(),
            control_points: [&here].into_iter().chain(ahead).map(|&point| (point, 1.0)).collect(),
        }
    });
    LifEdge { from, curve, ..edge.clone() }
}

fn trajectory(curve: &Curve) -> Value {
    let points = curve.control_points.iter();
    let points =
        points.map(|(point, weight)| json!({"x": point.x, "y": point.y, "weight": weight}));
    json!({
        "degree": curve.degree,
        "knotVector": curve.knots,
        "controlPoints": points.collect::<Value>(),
    })
}

/// An optional field is left out, never null.
fn without_nulls(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}
