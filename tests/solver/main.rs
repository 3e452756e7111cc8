//! The planner through its public interface.
#![expect(clippy::missing_panics_doc, reason = "tests panic to fail")]

mod exactness;
mod exhaustive;
mod rough;
