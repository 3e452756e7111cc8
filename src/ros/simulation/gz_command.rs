//! Adds and removes models of a running Gazebo, through its `gz service` command.

use std::fmt::Write;
use std::io;
use std::process::{Command, Stdio};

use crate::formats::sdf::WORLD_NAME;

#[derive(Debug, thiserror::Error)]
pub(super) enum GzError {
    #[error("cannot run `gz`, which comes with Gazebo Harmonic: {0}")]
    Missing(#[from] io::Error),
    #[error("Gazebo did not take the request: {0}")]
    Refused(String),
}

pub(super) fn create(sdf: &str) -> Result<(), GzError> {
    call("create", "gz.msgs.EntityFactory", &format!("sdf: {}", quoted(sdf)))
}

pub(super) fn remove(model: &str) -> Result<(), GzError> {
    call("remove", "gz.msgs.Entity", &format!("name: {} type: MODEL", quoted(model)))
}

/// No shell is involved, so the request reaches `gz` as one argument whatever it holds.
fn call(service: &str, request_type: &str, request: &str) -> Result<(), GzError> {
    let output = Command::new("gz")
        .args(["service", "-s", &format!("/world/{WORLD_NAME}/{service}")])
        .args(["--reqtype", request_type, "--reptype", "gz.msgs.Boolean"])
        .args(["--timeout", "2000", "--req", request])
        .stdin(Stdio::null())
        .output()?;
    // The exit status is 0 even after a time-out.
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    if said.contains("data: true") { Ok(()) } else { Err(GzError::Refused(said.trim().to_owned())) }
}

/// A string in the text format of Protocol Buffers.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for byte in text.bytes() {
        if matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\') {
            quoted.push(byte.into());
        } else {
            let _ = write!(quoted, "\\{byte:03o}");
        }
    }
    quoted + "\""
}
