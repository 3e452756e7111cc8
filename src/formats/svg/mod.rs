//! Pictures: a plan, a staging heat map, and the parts that they share.

pub(crate) mod canvas;
#[cfg(feature = "ros")]
pub(crate) mod driven;
mod heat;
mod labels;
pub(crate) mod legend;
pub(crate) mod marks;
pub(crate) mod palette;
pub(crate) mod panel;
mod pen;
mod plan;
pub(crate) mod roads;
mod routes;
mod timeline;

pub use heat::staging_svg;
pub use plan::plan_svg;
