//! The parameter `plan_topic`, which keeps our plans off the topic `plan` that Nav2 publishes.

use super::reader::{Reader, invalid};
use crate::model::orders::check_vehicle_name;
use crate::ros::runtime::NodeError;

/// The last parts of our other topics, which carry other types.
const TAKEN: [&str; 17] = [
    "active_impediments",
    "active_map",
    "cmd_vel",
    "condition",
    "dense_path",
    "diagnostics",
    "impediments",
    "markers",
    "missions",
    "odom",
    "path",
    "pose",
    "progress",
    "road_graph",
    "route",
    "site_map",
    "vehicles",
];

/// The last part of `plan` and `<vehicle>/plan`.
pub(crate) fn read_plan_topic(reader: &mut Reader) -> Result<String, NodeError> {
    let about = "The last part of the topics plan and <vehicle>/plan.";
    let topic = reader.fixed().text("plan_topic", "plan", about)?;
    if check_vehicle_name(&topic).is_err() {
        let advice = "use up to 64 of A-Z, a-z, 0-9 and _, starting with a letter";
        return Err(invalid("plan_topic", format!("{topic:?} cannot end a topic: {advice}")));
    }
    if TAKEN.contains(&topic.as_str()) {
        return Err(invalid("plan_topic", format!("{topic:?} is the name of another topic")));
    }
    Ok(topic)
}
