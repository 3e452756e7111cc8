//! Warnings about a map: what it says that the planner does not use, and units that look wrong.

use std::path::Path;

use crate::formats::document::Value;
use crate::formats::words::counted;
use crate::model::RoadGraph;

/// Gives one warning for each kind of thing, however often the map has it.
#[derive(Default)]
pub(super) struct Unused<'d>(Vec<Finding<'d>>);

struct Finding<'d> {
    what: &'static str,
    consequence: &'static str,
    first: Value<'d>,
    count: usize,
}

impl<'d> Unused<'d> {
    pub fn note(
        &mut self,
        found: Option<Value<'d>>,
        what: &'static str,
        consequence: &'static str,
    ) {
        let Some(first) = found else { return };
        match self.0.iter_mut().find(|finding| finding.what == what) {
            Some(finding) => finding.count += 1,
            None => self.0.push(Finding { what, consequence, first, count: 1 }),
        }
    }

    pub fn warn(self) {
        for Finding { what, consequence, first, count } in self.0 {
            let others = match count - 1 {
                0 => String::new(),
                more => format!(", here and in {}", counted(more, "more place", "more places")),
            };
            first.warn_here(format!("{what} is not used{others}: {consequence}"));
        }
    }
}

/// Judges by the usual length of the edges whose time comes from the coordinates.
pub(super) fn warn_of_units(path: &Path, graph: &RoadGraph) {
    /// As degrees, this is up to 2 km.
    const SHORTEST: f64 = 0.02;
    const LONGEST: f64 = 1000.0;
    let plain = graph.edges().iter().filter(|e| e.length.is_none() && e.convoy_time.is_none());
    let chords = plain.map(|e| graph.vertex(e.to).position() - graph.vertex(e.from).position());
    let mut lengths: Vec<_> = chords.map(|chord| chord.norm()).filter(|&l| l > 0.0).collect();
    if lengths.is_empty() {
        return;
    }
    let middle = lengths.len() / 2;
    let usual = *lengths.select_nth_unstable_by(middle, f64::total_cmp).1;
    let on_the_globe = || graph.vertices().iter().all(|v| v.x.abs().max(v.y.abs()) <= 180.0);
    let (unit, advice) = if usual < SHORTEST && on_the_globe() {
        ("degrees of longitude and latitude", "project them, for example to UTM")
    } else if usual >= LONGEST {
        ("millimetres", "if they are, divide them by 1000")
    } else {
        return;
    };
    tracing::warn!(
        "{}: the coordinates look like {unit}, but are read as metres, which makes a usual edge \
         {} m long; {advice}",
        path.display(),
        (usual * 1e6).round() / 1e6
    );
}
