//! Coordinate frames: what TF has said of them, and where that puts a vehicle on the site.

mod alignment;
mod locator;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use alignment::{Alignment, align};
pub(crate) use locator::{Locator, Measurement, off_the_floor, on_the_floor};
pub(crate) use tree::{FrameError, FrameTree, Link};
