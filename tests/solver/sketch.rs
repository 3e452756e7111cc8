//! Problems written out in a few lines.

use std::io::Write;

use assisted_planner::formats::read_scenario;
use assisted_planner::model::Problem;

/// Vertices `0` to `9`, edges as (from, to, convoy time, service time), and the rest as YAML.
pub fn problem(edges: &[(u8, u8, u32, u32)], rest: &str) -> Problem {
    let vertices: Vec<_> = (0..10).map(|id| format!("{{id: {id}, x: {id}, y: 0}}")).collect();
    let edge = |&(from, to, convoy, service): &(u8, u8, u32, u32)| {
        format!("{{from: {from}, to: {to}, convoy_time: {convoy}, service_time: {service}}}")
    };
    let edges: Vec<_> = edges.iter().map(edge).collect();
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let (vertices, edges) = (vertices.join(", "), edges.join(", "));
    write!(file, "{{graph: {{vertices: [{vertices}], edges: [{edges}]}}, {rest}}}").unwrap();
    read_scenario(file.path()).unwrap()
}
