//! Writes graphs and scenarios, one vertex, edge or vehicle to a line. Defaults are left out.

use super::document::yaml_scalar;
use super::version::VERSION;
use crate::model::{Edge, Impediment, Problem, RoadGraph, Vehicle, Vertex, VertexId};

/// How a graph or a scenario is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// For people.
    Yaml,
    /// Loads faster.
    Json,
}

/// A graph as a map file, which is also a scenario's `graph:` value. Nothing is lost.
pub fn graph_text(graph: &RoadGraph, syntax: Syntax) -> String {
    let writer = Writer { graph, syntax };
    let mut fields = vec![("version", VERSION.to_string())];
    fields.extend(writer.graph_fields(""));
    writer.file(&fields)
}

/// A problem as a scenario file that holds its graph. Nothing is lost.
pub fn scenario_text(problem: &Problem, syntax: Syntax) -> String {
    let writer = Writer { graph: problem.graph(), syntax };
    let convoys = problem.convoys().iter().zip(problem.goals());
    let convoys = match problem.convoys() {
        [convoy] => ("convoy", writer.line(&writer.convoy(convoy, problem.goal()))),
        _ => ("convoys", writer.list(convoys.map(|(c, &goal)| writer.convoy(c, goal)), "")),
    };
    let traffic = problem
        .traffic()
        .map(|traffic| ("traffic", writer.line(&[("clearance", traffic.clearance().to_string())])));
    let impediments = problem.impediments().iter().map(|i| writer.impediment(i));
    let service_vehicles = problem.service_vehicles().iter().map(|v| writer.vehicle(v));
    writer.file(&present([
        Some(("version", VERSION.to_string())),
        traffic,
        Some(convoys),
        Some(("service_vehicles", writer.list(service_vehicles, ""))),
        number("service_weight", Some(problem.service_weight())),
        Some(("impediments", writer.list(impediments, ""))),
        Some(("graph", writer.block(&writer.graph_fields("  "), "  "))),
    ]))
}

/// A key, and its value as written.
type Field = (&'static str, String);

struct Writer<'a> {
    graph: &'a RoadGraph,
    syntax: Syntax,
}

fn flag(key: &'static str, set: bool) -> Option<Field> {
    set.then(|| (key, "true".to_owned()))
}

fn number(key: &'static str, value: Option<f64>) -> Option<Field> {
    value.map(|value| (key, value.to_string()))
}

fn unless_zero(key: &'static str, value: f64) -> Option<Field> {
    number(key, (value != 0.0).then_some(value))
}

fn present<const N: usize>(fields: [Option<Field>; N]) -> Vec<Field> {
    fields.into_iter().flatten().collect()
}

impl Writer<'_> {
    fn graph_fields(&self, indent: &str) -> [Field; 3] {
        [
            ("frame", self.text(self.graph.frame())),
            ("vertices", self.list(self.graph.vertices().iter().map(|v| self.vertex(v)), indent)),
            ("edges", self.list(self.graph.edges().iter().map(|e| self.edge(e)), indent)),
        ]
    }

    fn vertex(&self, vertex: &Vertex) -> Vec<Field> {
        let Vertex { id, x, y, level, zone, no_parking, names } = vertex;
        present([
            Some(("id", self.text(id))),
            number("x", Some(*x)),
            number("y", Some(*y)),
            (!level.is_empty()).then(|| ("level", self.text(level))),
            zone.as_ref().map(|zone| ("zone", self.text(zone))),
            flag("no_parking", *no_parking),
            (!names.is_empty()).then(|| ("names", self.texts(names))),
        ])
    }

    fn edge(&self, edge: &Edge) -> Vec<Field> {
        present([
            Some(("from", self.id(edge.from))),
            Some(("to", self.id(edge.to))),
            flag("one_way", edge.one_way),
            number("length", edge.length),
            number("speed_limit", edge.speed_limit),
            unless_zero("extra_time", edge.extra_time),
            number("convoy_time", edge.convoy_time),
            number("service_time", edge.service_time),
            flag("bars_convoy", edge.bars_convoy),
            flag("bars_service", edge.bars_service),
            edge.zone.as_ref().map(|zone| ("zone", self.text(zone))),
        ])
    }

    fn impediment(&self, impediment: &Impediment) -> Vec<Field> {
        present([
            Some(("from", self.id(impediment.from))),
            Some(("to", self.id(impediment.to))),
            unless_zero("convoy_delay", impediment.convoy_delay),
            unless_zero("service_delay", impediment.service_delay),
            flag("blocks_convoy", impediment.blocks_convoy),
            flag("blocks_service", impediment.blocks_service),
            impediment.kind.as_ref().map(|kind| ("kind", self.text(kind))),
            number("repair_ends", impediment.repair_ends),
        ])
    }

    fn vehicle(&self, vehicle: &Vehicle) -> Vec<Field> {
        let repairs = vehicle.repairs.as_ref().map(|kinds| ("repairs", self.texts(kinds)));
        present([
            Some(("name", self.text(&vehicle.name))),
            Some(("start", self.id(vehicle.start))),
            number("speed", Some(vehicle.speed)),
            unless_zero("available_at", vehicle.available_at),
            repairs,
        ])
    }

    fn convoy(&self, convoy: &Vehicle, goal: VertexId) -> Vec<Field> {
        let mut fields = self.vehicle(convoy);
        fields.insert(2, ("goal", self.id(goal)));
        fields
    }

    fn id(&self, vertex: VertexId) -> String {
        self.text(&self.graph.vertex(vertex).id)
    }

    fn texts(&self, texts: &[String]) -> String {
        let texts: Vec<_> = texts.iter().map(|text| self.text(text)).collect();
        format!("[{}]", texts.join(", "))
    }

    fn text(&self, text: &str) -> String {
        match self.syntax {
            Syntax::Yaml => yaml_scalar(text),
            Syntax::Json => serde_json::Value::from(text).to_string(),
        }
    }

    fn pairs(&self, fields: &[Field], separator: &str) -> String {
        let quote = if self.syntax == Syntax::Json { "\"" } else { "" };
        let pairs = fields.iter().map(|(key, value)| {
            let space = if value.starts_with('\n') { "" } else { " " };
            format!("{quote}{key}{quote}:{space}{value}")
        });
        pairs.collect::<Vec<_>>().join(separator)
    }

    fn line(&self, fields: &[Field]) -> String {
        format!("{{{}}}", self.pairs(fields, ", "))
    }

    /// `indent` is that of the list's key in YAML. JSON's outer braces add one step.
    fn list(&self, entries: impl ExactSizeIterator<Item = Vec<Field>>, indent: &str) -> String {
        if entries.len() == 0 {
            return "[]".to_owned();
        }
        let lines: Vec<_> = entries.map(|fields| self.line(&fields)).collect();
        match self.syntax {
            Syntax::Yaml => format!("\n{indent}  - {}", lines.join(&format!("\n{indent}  - "))),
            Syntax::Json => {
                format!("[\n{indent}    {}\n{indent}  ]", lines.join(&format!(",\n{indent}    ")))
            }
        }
    }

    fn block(&self, fields: &[Field], indent: &str) -> String {
        match self.syntax {
            Syntax::Yaml => format!("\n{indent}{}", self.pairs(fields, &format!("\n{indent}"))),
            Syntax::Json => {
                let pairs = self.pairs(fields, &format!(",\n{indent}  "));
                format!("{{\n{indent}  {pairs}\n{indent}}}")
            }
        }
    }

    fn file(&self, fields: &[Field]) -> String {
        format!("{}\n", self.block(fields, "").trim_start())
    }
}
