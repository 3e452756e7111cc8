//! A vehicle that keeps to the text of VDA 5050 2.1, and panics at a message that does not.

use std::collections::VecDeque;

use serde_json::{Value, json};

use crate::control::shared::geometry::{Point, Segment};

const SPEED: f64 = 1.0;

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a switch for a test")]
pub struct Agv {
    pub position: Point,
    pub mode: &'static str,
    pub paused: bool,
    pub errors: Vec<Value>,
    /// How it is built, and what goes wrong with it.
    pub stops_only_at_nodes: bool,
    pub fails_repairs: bool,
    pub refuses_orders: bool,
    pub ignores_cancels: bool,
    /// The nodes that it has driven to, and the edges that it has repaired.
    pub visited: Vec<String>,
    pub repaired: Vec<String>,
    pub has_news: bool,
    order_id: String,
    update_id: u64,
    last_node: Value,
    /// Edges, each with the node at its end.
    ahead: VecDeque<(Value, Value)>,
    actions: Vec<(String, &'static str)>,
    worked: f64,
    driving: bool,
    cancel: Option<String>,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn position_of(node: &Value) -> Point {
    let coordinate = |axis: &str| node["nodePosition"][axis].as_f64().unwrap();
    Point::new(coordinate("x"), coordinate("y"))
}

impl Agv {
    pub fn at(position: Point) -> Self {
        Self { position, mode: "AUTOMATIC", has_news: true, ..Self::default() }
    }

    pub fn restart(&mut self) {
        let Self { position, stops_only_at_nodes, visited, repaired, .. } = std::mem::take(self);
        *self = Self { stops_only_at_nodes, visited, repaired, ..Self::at(position) };
    }

    pub fn switch_to(&mut self, mode: &'static str) {
        self.mode = mode;
        self.wipe();
    }

    pub fn is_repairing(&self) -> bool {
        self.worked > 0.0
    }

    fn wipe(&mut self) {
        self.ahead.clear();
        (self.driving, self.worked, self.has_news) = (false, 0.0, true);
        let cancel = self.cancel.take();
        for (id, status) in self.actions.iter_mut().filter(|(_, status)| *status != "FINISHED") {
            *status = if cancel.as_ref() == Some(id) { "FINISHED" } else { "FAILED" };
        }
    }

    fn warn(&mut self, error_type: &str, key: &str, value: &Value) {
        let references = json!([{"referenceKey": key, "referenceValue": value}]);
        self.errors.push(json!({"errorType": error_type, "errorLevel": "WARNING", "errorReferences": references}));
    }

    pub fn receive(&mut self, topic: &str, message: &Value) {
        self.has_news = true;
        if topic.ends_with("/order") {
            if let Err(error_type) = self.take_order(message) {
                self.warn(error_type, "orderId", &message["orderId"]);
            }
            return;
        }
        let action = &message["actions"][0];
        let id = text(&action["actionId"]);
        if action["actionType"] == "stateRequest" {
            self.actions.push((id, "FINISHED"));
        } else if self.ignores_cancels {
        } else if self.ahead.is_empty() || self.cancel.is_some() {
            self.warn("noOrderToCancel", "actionId", &action["actionId"]);
        } else {
            self.actions.push((id.clone(), "RUNNING"));
            self.cancel = Some(id);
            if !(self.stops_only_at_nodes && self.driving) {
                self.wipe();
            }
        }
    }

    fn take_order(&mut self, order: &Value) -> Result<(), &'static str> {
        let [nodes, edges] = ["nodes", "edges"].map(|key| order[key].as_array().unwrap());
        check_form(nodes, edges);
        let update_id = order["orderUpdateId"].as_u64().unwrap();
        if self.refuses_orders || self.mode != "AUTOMATIC" || self.cancel.is_some() {
            return Err("orderError");
        }
        if order["orderId"] != self.order_id {
            let reach = nodes[0]["nodePosition"]["allowedDeviationXY"].as_f64().unwrap();
            if !self.ahead.is_empty() || (position_of(&nodes[0]) - self.position).norm() > reach {
                return Err("orderError");
            }
            (self.actions, self.last_node) = (Vec::new(), nodes[0].clone());
        } else if update_id <= self.update_id {
            return if update_id == self.update_id { Ok(()) } else { Err("orderUpdateError") };
        } else {
            let mut base =
                self.ahead.iter().map(|(_, node)| node).filter(|it| it["released"] == true);
            let stitch = base.next_back().unwrap_or(&self.last_node);
            if stitch["sequenceId"] != nodes[0]["sequenceId"] {
                return Err("orderUpdateError");
            }
            assert_eq!(*stitch, nodes[0], "the stitching node has changed");
            self.ahead.retain(|(_, node)| node["released"] == true);
        }
        (self.order_id, self.update_id) = (text(&order["orderId"]), update_id);
        self.errors.retain(|error| error.get("errorReferences").is_none());
        self.ahead.extend(edges.iter().cloned().zip(nodes[1..].iter().cloned()));
        for edge in edges.iter().filter(|edge| edge["released"] == true) {
            let ids = edge["actions"].as_array().unwrap().iter().map(|it| text(&it["actionId"]));
            self.actions.extend(ids.map(|id| (id, "WAITING")));
        }
        Ok(())
    }

    pub fn advance(&mut self, seconds: f64) {
        let is_halted =
            self.paused || self.errors.iter().any(|it| it.get("errorReferences").is_none());
        let leg = self.ahead.front().filter(|(edge, _)| edge["released"] == true && !is_halted);
        let leg = leg.cloned().filter(|(edge, _)| !self.works_on(edge, seconds));
        self.has_news |= std::mem::replace(&mut self.driving, leg.is_some()) != leg.is_some();
        let Some((_, node)) = leg else {
            if self.cancel.is_some() {
                self.wipe();
            }
            return;
        };
        let way = Segment::new(self.position, position_of(&node));
        self.position = way.at(SPEED * seconds);
        if way.length() <= SPEED * seconds {
            self.ahead.pop_front();
            self.visited.push(text(&node["nodeId"]));
            (self.last_node, self.has_news) = (node, true);
            if self.cancel.is_some() {
                self.wipe();
            }
        }
    }

    fn works_on(&mut self, edge: &Value, seconds: f64) -> bool {
        let action = &edge["actions"][0];
        let state = self.actions.iter_mut().find(|(id, _)| action["actionId"] == *id);
        let Some((_, status @ ("WAITING" | "RUNNING"))) = state else { return false };
        let before = std::mem::replace(status, "RUNNING");
        self.worked += seconds;
        if self.worked >= action["actionParameters"][0]["value"].as_f64().unwrap() {
            self.worked = 0.0;
            *status = if self.fails_repairs { "FAILED" } else { "FINISHED" };
            self.repaired.extend((!self.fails_repairs).then(|| text(&edge["edgeId"])));
        }
        self.has_news |= before != *status;
        true
    }

    /// Without the header.
    pub fn state(&self) -> Value {
        let nodes = self.ahead.iter().map(|(_, node)| node.clone());
        let actions =
            self.actions.iter().map(|(id, it)| json!({"actionId": id, "actionStatus": it}));
        let (x, y) = (self.position.x, self.position.y);
        json!({
            "orderId": self.order_id,
            "orderUpdateId": self.update_id,
            "lastNodeId": self.last_node["nodeId"].as_str().unwrap_or(""),
            "lastNodeSequenceId": self.last_node["sequenceId"].as_u64().unwrap_or(0),
            "nodeStates": nodes.collect::<Value>(),
            "edgeStates": self.ahead.iter().map(|(edge, _)| edge.clone()).collect::<Value>(),
            "agvPosition": {"x": x, "y": y, "theta": 0, "mapId": "hall", "positionInitialized": true},
            "driving": self.driving,
            "paused": self.paused,
            "actionStates": actions.collect::<Value>(),
            "operatingMode": self.mode,
            "errors": self.errors,
            "safetyState": {"eStop": "NONE", "fieldViolation": false},
        })
    }
}

fn check_form(nodes: &[Value], edges: &[Value]) {
    assert!(nodes.len() == edges.len() + 1 && nodes[0]["released"] == true);
    for (edge, ends) in edges.iter().zip(nodes.windows(2)) {
        let sequence = |it: &Value| it["sequenceId"].as_u64().unwrap();
        assert_eq!([sequence(&ends[0]) + 1, sequence(&ends[1]) - 1], [sequence(edge); 2]);
        assert_eq!(
            [&edge["startNodeId"], &edge["endNodeId"]],
            [&ends[0]["nodeId"], &ends[1]["nodeId"]]
        );
        assert_eq!(edge["released"], ends[1]["released"]);
        assert!(edge["released"] == false || ends[0]["released"] == true);
    }
}
