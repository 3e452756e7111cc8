//! Scenario and map files in; text, JSON, SVG and SDF out.

mod document;
mod error;
mod maps;
mod plan_json;
mod scenario;
mod source;
mod write;

pub use error::FormatError;
pub use maps::{MapOptions, read_map, read_map_with};
pub use plan_json::plan_json;
pub use scenario::{ScenarioOptions, read_scenario, read_scenario_with};
pub use write::{Syntax, graph_text, scenario_text};
