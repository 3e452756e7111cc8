//! How a line is drawn.

use std::fmt;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub width: f64,
    /// A `stroke-dasharray`.
    pub dashes: &'static str,
}

impl Pen {
    pub const NONE: Self = Self::new("none", 0.0);

    pub const fn new(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "" }
    }
}

impl fmt::Display for Pen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.width > 0.0 {
            write!(f, r#" stroke="{}" stroke-width="{:.2}""#, self.colour, self.width)?;
        }
        if !self.dashes.is_empty() {
            write!(f, r#" stroke-dasharray="{}""#, self.dashes)?;
        }
        Ok(())
    }
}
