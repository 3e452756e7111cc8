//! Scenario and map files in; text, JSON, SVG and SDF out.

mod check;
mod document;
mod error;
mod levels;
mod maps;
mod plan_json;
mod planner_parameters;
mod scenario;
pub(crate) mod sdf;
mod source;
mod staging_report;
mod story;
pub(crate) mod svg;
mod timetable;
mod version;
mod words;
mod write;

pub use check::{check_json, check_json_with, check_text, check_text_with};
pub use error::FormatError;
#[cfg(any(test, feature = "ros"))]
pub(crate) use maps::read_lif_layout;
pub use maps::{MapOptions, read_map, read_map_with};
pub use plan_json::{no_plan_json, plan_json};
pub use planner_parameters::planner_parameters;
pub use scenario::{ScenarioOptions, read_map_and_traffic, read_scenario, read_scenario_with};
pub use sdf::{WorldError, bridge_yaml, world_sdf};
pub use staging_report::{staging_json, staging_text};
pub use svg::{plan_svg, staging_svg};
pub use timetable::plan_text;
pub use write::{Syntax, graph_text, scenario_text};
