//! Loading time and memory at 40,000 and 400,000 vertices, for every map format.
//!
//! Each load runs in a process of its own, so that its peak memory can be read.

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs};

use assisted_planner::formats::{Syntax, graph_text, read_map};
use assisted_planner::model::{RoadGraph, VertexId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Writer = fn(&RoadGraph) -> String;

const WIDTH: usize = 400;
const SIZES: [usize; 2] = [40_000, 400_000];
const RUNS: usize = 3;
/// Ten times the vertices may cost this many times as much. Quadratic growth would give 100.
const MOST_TIME_RATIO: f64 = 20.0;
const MOST_MEMORY_RATIO: f64 = 12.0;

fn main() -> Result<ExitCode> {
    if let [_, flag, path] = &env::args().collect::<Vec<_>>()[..]
        && flag == "--load"
    {
        return load(Path::new(path)).map(|()| ExitCode::SUCCESS);
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("map");
    let mut graphs = Vec::new();
    for vertices in SIZES {
        fs::write(&path, grid(vertices))?;
        graphs.push(read_map(&path)?);
    }
    let formats: [(&str, Writer); 6] = [
        ("YAML graph", |graph| graph_text(graph, Syntax::Yaml)),
        ("JSON graph", |graph| graph_text(graph, Syntax::Json)),
        ("Nav2 GeoJSON", nav2),
        ("RMF nav graph", rmf),
        ("LIF", lif),
        ("MovingAI grid", |graph| grid(graph.vertices().len())),
    ];
    println!("| Format | File, MB | Time, s | Ratio | Peak memory, MB | Ratio |");
    println!("|---|---|---|---|---|---|");
    let mut is_linear = true;
    for (name, write) in formats {
        let [small, large] = [0, 1].map(|size| measure(&path, &write(&graphs[size]), SIZES[size]));
        let (small, large) = (small?, large?);
        let (time, memory) = (large.seconds / small.seconds, large.peak_mb / small.peak_mb);
        println!(
            "| {name} | {:.1}, {:.1} | {:.3}, {:.3} | {time:.1} | {:.0}, {:.0} | {memory:.1} |",
            small.file_mb,
            large.file_mb,
            small.seconds,
            large.seconds,
            small.peak_mb,
            large.peak_mb
        );
        is_linear &= time <= MOST_TIME_RATIO && memory <= MOST_MEMORY_RATIO;
    }
    let verdict = if is_linear { "met" } else { "MISSED" };
    println!("\nRatios of at most {MOST_TIME_RATIO} and {MOST_MEMORY_RATIO}: {verdict}");
    Ok(if is_linear { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

struct Figures {
    file_mb: f64,
    seconds: f64,
    peak_mb: f64,
}

/// The fastest of several loads.
fn measure(path: &Path, text: &str, vertices: usize) -> Result<Figures> {
    fs::write(path, text)?;
    let mut best = Figures { file_mb: text.len() as f64 / 1e6, seconds: f64::MAX, peak_mb: 0.0 };
    for _ in 0..RUNS {
        let output = Command::new(env::current_exe()?).arg("--load").arg(path).output()?;
        let printed = String::from_utf8(output.stdout)?;
        let [count, seconds, peak_kib] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(String::from_utf8(output.stderr)?.into());
        };
        assert_eq!(count.parse::<usize>()?, vertices);
        best.seconds = best.seconds.min(seconds.parse()?);
        best.peak_mb = best.peak_mb.max(peak_kib.parse::<f64>()? * 1024.0 / 1e6);
    }
    Ok(best)
}

fn load(path: &Path) -> Result<()> {
    let start = Instant::now();
    let graph = read_map(path)?;
    let seconds = start.elapsed().as_secs_f64();
    let status = fs::read_to_string("/proc/self/status")?;
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    println!("{} {seconds} {}", graph.vertices().len(), peak.ok_or("no peak memory in /proc")?);
    Ok(())
}

fn grid(vertices: usize) -> String {
    let height = vertices / WIDTH;
    let rows = format!("{}\n", ".".repeat(WIDTH)).repeat(height);
    format!("type octile\nheight {height}\nwidth {WIDTH}\nmap\n{rows}")
}

fn vertices(graph: &RoadGraph, write: fn(usize, f64, f64) -> String) -> Vec<String> {
    graph.vertices().iter().enumerate().map(|(index, v)| write(index, v.x, v.y)).collect()
}

fn arcs(graph: &RoadGraph, write: fn(usize, usize) -> String) -> Vec<String> {
    let both_ways =
        graph.edges().iter().flat_map(|edge| [[edge.from, edge.to], [edge.to, edge.from]]);
    both_ways.map(|ends| ends.map(VertexId::index)).map(|[from, to]| write(from, to)).collect()
}

fn nav2(graph: &RoadGraph) -> String {
    let points = vertices(graph, |id, x, y| {
        format!(
            r#"{{"properties":{{"id":{id}}},"geometry":{{"type":"Point","coordinates":[{x},{y}]}}}}"#
        )
    });
    let lines = arcs(graph, |from, to| {
        format!(
            r#"{{"properties":{{"startid":{from},"endid":{to}}},"geometry":{{"type":"LineString"}}}}"#
        )
    });
    format!(r#"{{"features":[{}]}}"#, [points, lines].concat().join(",\n"))
}

fn rmf(graph: &RoadGraph) -> String {
    let vertices = vertices(graph, |_, x, y| format!("    - [{x}, {y}, {{name: ''}}]\n")).concat();
    let lanes = arcs(graph, |from, to| format!("    - [{from}, {to}, {{}}]\n")).concat();
    format!("levels:\n  L1:\n    vertices:\n{vertices}    lanes:\n{lanes}")
}

fn lif(graph: &RoadGraph) -> String {
    let nodes = vertices(graph, |id, x, y| {
        format!(r#"{{"nodeId":"N{id}","nodePosition":{{"x":{x},"y":{y}}}}}"#)
    });
    let edges = arcs(graph, |from, to| {
        let types = r#""vehicleTypeEdgeProperties":[{"vehicleTypeId":"agv"}]"#;
        format!(r#"{{"startNodeId":"N{from}","endNodeId":"N{to}",{types}}}"#)
    });
    format!(
        r#"{{"layouts":[{{"nodes":[{}],"edges":[{}]}}]}}"#,
        nodes.join(",\n"),
        edges.join(",\n")
    )
}
