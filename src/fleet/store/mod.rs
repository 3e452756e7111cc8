//! The store: the fleet's state as text, and the file that keeps it.

mod file;
mod state;

pub(crate) use file::StateFile;
pub(crate) use state::{Saved, write};
