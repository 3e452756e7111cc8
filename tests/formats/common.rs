use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use assisted_planner::formats::{self, FormatError, Syntax};
use assisted_planner::model::{Problem, RoadGraph};
use serde_json::Value;
use tempfile::TempDir;

/// The convoy waits 3 s at `b` for the sweeper: 23 s and 13 s of service, against 120 s alone.
pub const SCENARIO: &str = "\
graph:
  vertices:
    - {id: dock, x: 0, y: 0}
    - {id: b, x: 10, y: 0}
    - {id: bay, x: 20, y: 0}
  edges:
    - {from: dock, to: b, convoy_time: 10, service_time: 1}
    - {from: b, to: bay, convoy_time: 10, service_time: 1}
impediments:
  - {from: b, to: bay, convoy_delay: 100, service_delay: 11}
convoy: {start: dock, goal: bay}
service_vehicles:
  - {name: sweeper, start: dock}
";

/// So that a loaded machine gives the same plans.
pub const AMPLE_TIME: Duration = Duration::from_secs(600);

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub fn fixture_text(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn command(&self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_assisted-planner"));
        command.current_dir(self.0.path()).args(words);
        command
    }

    /// Runs the planner here, with arguments split at spaces.
    pub fn run(&self, line: &str) -> Run {
        let mut command = self.command(line.split_whitespace());
        if (line.starts_with("plan") || line.starts_with("stage")) && !line.contains("--time") {
            command.args(["--time-limit", &AMPLE_TIME.as_secs().to_string()]);
        }
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { status: output.status.code(), stdout, stderr }
    }
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn text(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    #[track_caller]
    pub fn assert_fails(self, status: i32, message: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{self:?}");
        assert_contains(&self.stderr, message);
    }
}

pub fn map(content: impl AsRef<[u8]>) -> Result<RoadGraph, FormatError> {
    formats::read_map(&Folder::new().write("map", content))
}

pub fn scenario(content: impl AsRef<[u8]>) -> Result<Problem, FormatError> {
    formats::read_scenario(&Folder::new().write("scenario", content))
}

/// The vertices and edges as `convert` prints them.
pub fn lines(graph: &RoadGraph) -> Vec<String> {
    let text = formats::graph_text(graph, Syntax::Yaml);
    text.lines().filter_map(|line| line.strip_prefix("  - ")).map(str::to_owned).collect()
}

#[track_caller]
pub fn edited(text: &str, from: &str, to: &str) -> String {
    assert_contains(text, from);
    text.replacen(from, to, 1)
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(read: Result<T, FormatError>, line: usize, cause: &str) {
    let error = read.expect_err(cause);
    assert_contains(&error.to_string(), cause);
    assert_eq!(error.line(), Some(line), "{error}");
}
