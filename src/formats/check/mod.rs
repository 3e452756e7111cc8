//! The report of `check`: a map's counts, its cut-off parts, its suspicious edges, and what
//! hinders single file.

mod components;
mod corridors;
mod single_file;
mod suspects;

use serde::Serialize;

use self::components::{Component, parts};
use self::single_file::Findings;
use self::suspects::{Suspect, suspects};
use super::levels::by_level;
use super::plan_json::json_text;
use super::words::{counted, some_of};
use crate::model::{RoadGraph, Role, Traffic};

#[derive(Serialize)]
struct Report<'g> {
    frame: &'g str,
    levels: Vec<&'g str>,
    vertices: usize,
    edges: usize,
    arcs: usize,
    one_way_arcs: usize,
    strong_components: usize,
    cut_off: Vec<CutOff<'g>>,
    suspicious: Vec<Suspect<'g>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    single_file: Option<Findings<'g>>,
}

#[derive(Serialize)]
struct CutOff<'g> {
    /// `all`, or a role on a map whose lanes differ by role.
    vehicles: &'static str,
    can_be_reached: bool,
    can_be_left: bool,
    vertices: Vec<&'g str>,
}

impl<'g> Report<'g> {
    fn of(graph: &'g RoadGraph) -> Self {
        let cut_off_for = |vehicles, parts: Vec<Component>| {
            parts.into_iter().skip(1).map(move |part| CutOff {
                vehicles,
                can_be_reached: part.can_be_reached,
                can_be_left: part.can_be_left,
                vertices: part.vertices.iter().map(|&v| graph.vertex(v).id.as_str()).collect(),
            })
        };
        let all_parts = parts(graph, |_| true);
        let strong_components = all_parts.len();
        let cut_off = if graph.edges().iter().any(|edge| edge.bars_convoy || edge.bars_service) {
            let of_role = |role: Role| cut_off_for(role.name(), parts(graph, |e| e.admits(role)));
            of_role(Role::Convoy).chain(of_role(Role::Service)).collect()
        } else {
            cut_off_for("all", all_parts).collect()
        };
        let has_no_way_back = |from, to| graph.edges_from_to(to, from).next().is_none();
        Self {
            frame: graph.frame(),
            levels: by_level(graph).into_iter().map(|l| l.0).filter(|l| !l.is_empty()).collect(),
            vertices: graph.vertices().len(),
            edges: graph.edges().len(),
            arcs: graph.vertex_ids().map(|vertex| graph.lanes_from(vertex).len()).sum(),
            one_way_arcs: graph.edges().iter().filter(|e| has_no_way_back(e.from, e.to)).count(),
            strong_components,
            cut_off,
            suspicious: suspects(graph),
            single_file: None,
        }
    }
}

/// A map's counts, cut-off parts and suspicious edges, as JSON.
pub fn check_json(graph: &RoadGraph) -> String {
    json_text(&Report::of(graph))
}

/// Like [`check_json`], with what hinders single file, as `check --json` prints it.
pub fn check_json_with(graph: &RoadGraph, traffic: Traffic) -> String {
    let single_file = Some(Findings::of(graph, traffic)).filter(|found| !found.is_empty());
    json_text(&Report { single_file, ..Report::of(graph) })
}

/// The same as [`check_json_with`], for people.
pub fn check_text_with(graph: &RoadGraph, traffic: Traffic) -> String {
    check_text(graph) + &Findings::of(graph, traffic).lines().join("\n") + "\n"
}

/// The same as [`check_json`], for people.
pub fn check_text(graph: &RoadGraph) -> String {
    let report = Report::of(graph);
    let mut lines = vec![format!(
        "{}, {} ({}, {} one-way), {}, frame {}",
        counted(report.vertices, "vertex", "vertices"),
        counted(report.edges, "edge", "edges"),
        counted(report.arcs, "directed arc", "directed arcs"),
        report.one_way_arcs,
        counted(report.strong_components, "strong component", "strong components"),
        report.frame
    )];
    if !report.levels.is_empty() {
        lines.push(format!("Levels: {}", some_of(report.levels.iter().copied())));
    }
    if report.cut_off.is_empty() {
        lines.push("Every vertex can be reached from every other.".to_owned());
    }
    for vehicles in report.cut_off.chunk_by(|a, b| a.vehicles == b.vehicles) {
        lines.extend(cut_off_lines(vehicles));
    }
    if report.suspicious.is_empty() {
        lines.push("No edge looks suspicious.".to_owned());
    }
    for alike in report.suspicious.chunk_by(|a, b| a.reason == b.reason) {
        let ends = alike.iter().map(|suspect| format!("{} - {}", suspect.from, suspect.to));
        lines.push(format!("{}: {}", alike[0].reason.description(), some_of(ends)));
    }
    lines.join("\n") + "\n"
}

fn cut_off_lines(parts: &[CutOff<'_>]) -> Vec<String> {
    let whose = match parts[0].vehicles {
        "convoy" => " for the convoy",
        "service" => " for service vehicles",
        _ => "",
    };
    let mut lines = vec![format!("Outside the largest part{whose}:")];
    for (reached, left, fault) in [
        (false, true, "cannot be reached"),
        (true, false, "cannot be left"),
        (false, false, "cannot be reached or left"),
    ] {
        let alike = parts.iter().filter(|p| (p.can_be_reached, p.can_be_left) == (reached, left));
        let vertices: Vec<_> = alike.flat_map(|part| part.vertices.iter().copied()).collect();
        if !vertices.is_empty() {
            lines.push(format!("  {fault}: {}", some_of(vertices.into_iter())));
        }
    }
    lines
}
