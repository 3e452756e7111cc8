//! The version of our own scenario and graph files.

use super::document::Value;
use super::error::Result;

/// The newest version. Every older one must still open.
pub(super) const VERSION: u32 = 1;

/// Comes before any other check, since a newer file has keys that we do not know.
pub(super) fn check_version(entry: Value<'_>) -> Result<()> {
    let Some(value) = entry.get("version") else { return Ok(()) };
    let version = value.number().ok().filter(|&version| version >= 1.0);
    let version = version.ok_or_else(|| value.expected("a format version, such as 1"))?;
    if version > f64::from(VERSION) {
        return Err(value.error(format!(
            "this file has format version {version}, but this release reads up to version \
             {VERSION}; use a newer assisted_planner"
        )));
    }
    Ok(())
}
