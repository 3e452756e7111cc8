//! From a LIF file into an order.

use serde_json::{Value, json};

use super::rig::{Rig, lif, read};
use crate::control::shared::geometry::Point;

/// For tuggers, b to c is a slow arc with a beep, beside a straight edge for sweepers.
fn with_types() -> Value {
    let mut lif = lif();
    let actions = json!([
        {"actionType": "beep", "requirementType": "REQUIRED", "blockingType": "NONE",
         "actionParameters": [{"key": "seconds", "value": "0.5"}]},
        {"actionType": "pick", "requirementType": "CONDITIONAL", "blockingType": "HARD"},
    ]);
    let arc = json!({
        "degree": 2, "knotVector": [0, 0, 0, 4, 4, 4],
        "controlPoints": [{"x": 4, "y": 0}, {"x": 6, "y": -4, "weight": 2}, {"x": 8, "y": 0}],
    });
    let layout = &mut lif["layouts"][0];
    layout["nodes"][2]["vehicleTypeNodeProperties"] = json!([{"vehicleTypeId": "tugger", "theta": 4.0, "actions": actions}, {"vehicleTypeId": "sweeper"}]);
    layout["edges"][2]["vehicleTypeEdgeProperties"] =
        json!([{"vehicleTypeId": "sweeper", "maxSpeed": 0}]);
    layout["edges"].as_array_mut().unwrap().push(json!({
        "edgeId": "arc", "startNodeId": "b", "endNodeId": "c",
        "vehicleTypeEdgeProperties": [{
            "vehicleTypeId": "tugger", "maxSpeed": 0.3, "trajectory": arc, "maxHeight": 2.5,
            "vehicleOrientation": 3.0, "orientationType": "TANGENTIAL", "rotationAllowed": false,
        }],
    }));
    lif
}

fn first_order(mut rig: Rig, way: &str) -> Value {
    rig.agv.has_news = true;
    rig.plan(way);
    rig.tick();
    rig.orders()[0].clone()
}

fn rig_for(vehicle_type: &str) -> Rig {
    Rig::on(read(&with_types(), Some(vehicle_type)).unwrap())
}

#[test]
fn an_order_has_the_ids_curves_limits_and_maps_of_its_vehicle_type() {
    let order = first_order(rig_for("tugger"), "abc");
    let points = json!([
        {"x": 4.0, "y": 0.0, "weight": 1.0}, {"x": 6.0, "y": -4.0, "weight": 2.0}, {"x": 8.0, "y": 0.0, "weight": 1.0},
    ]);
    let expected = json!({
        "edgeId": "arc", "sequenceId": 3, "released": true, "startNodeId": "b", "endNodeId": "c",
        "maxSpeed": 0.3, "maxHeight": 2.5, "actions": [],
        "orientation": 3.0, "orientationType": "TANGENTIAL", "rotationAllowed": false,
        "trajectory": {"degree": 2, "knotVector": [0.0, 0.0, 0.0, 1.0, 1.0, 1.0], "controlPoints": points},
    });
    assert_eq!(order["edges"][1], expected);
    let node = &order["nodes"][2];
    assert_eq!(node["nodePosition"]["mapId"], "hall");
    assert!((node["nodePosition"]["theta"].as_f64().unwrap() + 2.283).abs() < 1e-3);
    let [beep] = &node["actions"].as_array().unwrap()[..] else { panic!("{node}") };
    assert_eq!(beep["actionParameters"], json!([{"key": "seconds", "value": "0.5"}]));

    let edge = &first_order(rig_for("sweeper"), "abc")["edges"][1];
    assert!(
        edge["edgeId"] == "bc"
            && edge.get("maxSpeed").is_none()
            && edge.get("trajectory").is_none()
    );
}

#[test]
fn a_vehicle_that_takes_no_curves_gets_none() {
    let mut rig = rig_for("tugger");
    rig.profile.trajectories = false;
    rig.restart_adapter();
    assert!(first_order(rig, "abc")["edges"][1].get("trajectory").is_none());
}

#[test]
fn from_the_middle_of_a_curve_the_rest_of_it_is_sent() {
    let mut rig = rig_for("tugger");
    rig.agv.position = Point::new(6.0, -8.0 / 3.0);
    let curve = &first_order(rig, "bc")["edges"][0]["trajectory"];
    let points = curve["controlPoints"].as_array().unwrap();
    let xs: Vec<_> = points.iter().map(|point| point["x"].as_f64().unwrap()).collect();
    assert!(xs.is_sorted() && xs.len() > 5, "{xs:?}");
    assert_eq!([&points[0]["x"], &points[xs.len() - 1]["x"]], [6.0, 8.0]);
    assert_eq!(curve["knotVector"].as_array().unwrap().len(), xs.len() + 2);
}

#[test]
fn of_parallel_edges_the_one_with_the_planned_limit_is_taken() {
    let mut lif = with_types();
    lif["layouts"][0]["edges"][2]["vehicleTypeEdgeProperties"] =
        json!([{"vehicleTypeId": "tugger", "maxSpeed": 0.1}]);
    for (limit, id) in [(0.3, "arc"), (0.1, "bc")] {
        let mut rig = Rig::on(read(&lif, Some("tugger")).unwrap());
        let mut route = rig.draft("abc");
        route.orders.stops[2].speed_limit = Some(limit);
        rig.adapter.take_route(0, route);
        rig.tick();
        assert_eq!(rig.orders()[0]["edges"][1]["edgeId"], id);
    }
}

#[test]
fn lif_2_gives_the_same_order() {
    let mut lif = lif();
    lif["layouts"][0]["edges"][0]["mobileRobotTypeEdgeProperties"] = json!([{
        "mobileRobotTypes": [{"manufacturer": "acme", "seriesName": "tugger"}], "maximumSpeed": 0.4,
        "mobileRobotOrientations": [1.5, 0.0], "reachOrientationBeforeEntering": true,
    }]);
    let layout = read(&json!({"origins": [lif]}), None).unwrap();
    let edge = &first_order(Rig::on(layout), "ab")["edges"][0];
    assert_eq!(
        json!([edge["maxSpeed"], edge["orientation"], edge["rotationAllowed"]]),
        json!([0.4, 1.5, false])
    );
}

#[test]
fn a_layout_that_orders_cannot_be_made_from_is_refused() {
    let mut no_id = lif();
    no_id["layouts"][0]["edges"][0].as_object_mut().unwrap().remove("edgeId");
    let cases = [
        (with_types(), None, "choose one of the vehicle types [\"sweeper\", \"tugger\"]"),
        (with_types(), Some("tuger"), "did you mean \"tugger\""),
        (no_id, None, "\"edgeId\" is missing"),
        (json!({"vertices": []}), None, "no LIF file"),
    ];
    for (file, vehicle_type, cause) in cases {
        let error = read(&file, vehicle_type).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
