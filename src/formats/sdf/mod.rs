//! A scenario as a Gazebo world, and the `ros_gz_bridge` configuration that goes with it.

mod bridge;
mod parts;
mod racks;
mod robot;
mod site;
#[cfg(test)]
mod tests;

use super::levels::by_level;
use crate::formats::svg::palette::vehicle_pen;
use crate::model::layout::{LANE_WIDTH, start_poses};
use crate::model::{ModelError, Problem, RoadGraph, VertexId};

pub use bridge::bridge_yaml;

pub(crate) const WORLD_NAME: &str = "site";
/// Metres between the racks in single file, unless the clearance calls for more.
const NARROW_LANE: f64 = 1.2;
/// The newest version that both Gazebo Harmonic and Gazebo Classic read.
const SDF_TAG: &str = r#"<sdf version="1.7">"#;

/// Why a scenario cannot be run in Gazebo.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WorldError {
    /// The map has more than one level; these are the first two.
    #[error("a Gazebo world has one floor, but the map has the levels {0:?} and {1:?}")]
    SeveralLevels(String, String),
    /// A vehicle's name cannot name its topics.
    #[error(transparent)]
    VehicleName(#[from] ModelError),
}

/// An SDF world with the floor, the lanes, an obstacle on each impeded road, and the robots.
/// In single file the lanes are narrow, and solid racks fill the rest.
///
/// # Errors
/// When the map has several levels.
pub fn world_sdf(problem: &Problem) -> Result<String, WorldError> {
    let graph = problem.graph();
    if let [(first, _), (second, _), ..] = by_level(graph)[..] {
        return Err(WorldError::SeveralLevels(first.to_owned(), second.to_owned()));
    }
    let narrow = problem.traffic().map(|traffic| (2.0 * traffic.clearance()).max(NARROW_LANE));
    let mut models = site::floor(problem, narrow.unwrap_or(LANE_WIDTH));
    models.extend(narrow.map(|lane_width| racks::racks(graph, lane_width)));
    models.extend(problem.impediments().iter().map(|i| site::obstacle(graph, i.from, i.to)));
    let robots = problem.vehicles().iter().zip(start_poses(problem)).enumerate();
    models.extend(robots.map(|(index, (vehicle, pose))| {
        robot::robot(vehicle_pen(problem, index).colour, vehicle, pose, graph)
    }));
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
{SDF_TAG}
<world name="{WORLD_NAME}">
<physics name="4ms" type="ode">
  <max_step_size>0.004</max_step_size>
  <real_time_factor>1</real_time_factor>
  <real_time_update_rate>250</real_time_update_rate>
</physics>
<plugin filename="gz-sim-physics-system" name="gz::sim::systems::Physics"/>
<plugin filename="gz-sim-user-commands-system" name="gz::sim::systems::UserCommands"/>
<plugin filename="gz-sim-scene-broadcaster-system" name="gz::sim::systems::SceneBroadcaster"/>
<scene><ambient>0.6 0.6 0.6 1</ambient><shadows>false</shadows><grid>false</grid></scene>
<light name="light-sun" type="directional">
  <diffuse>0.6 0.6 0.6 1</diffuse>
  <direction>0.3 0.4 -1</direction>
</light>
{models}</world>
</sdf>
"#
    ))
}

/// The obstacle on a road, as a document of its own for a running Gazebo.
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) fn obstacle_sdf(graph: &RoadGraph, a: VertexId, b: VertexId) -> String {
    format!("{SDF_TAG}{}</sdf>", site::obstacle(graph, a, b))
}

/// The same in either direction, and different for every road.
pub(crate) fn obstacle_name(graph: &RoadGraph, a: VertexId, b: VertexId) -> String {
    let [a, b] = [a, b].map(|vertex| graph.vertex(vertex).id.as_str());
    format!("obstacle-{}-{}", safe_name(a.min(b)), safe_name(a.max(b)))
}

fn robot_name(vehicle: &str) -> String {
    format!("robot-{}", safe_name(vehicle))
}

/// Keeps letters, digits and `_`, and writes any other byte as `.` and two hex digits. So two
/// texts never share a name, and none means anything to XML, SDF or a Gazebo topic.
fn safe_name(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!(".{byte:02x}"),
    };
    text.bytes().map(spell).collect()
}
