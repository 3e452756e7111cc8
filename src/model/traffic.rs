//! The setting for lanes in which vehicles cannot pass each other.

use super::ModelError;

/// Single file: no two vehicles share a vertex or a zone, or come closer than the clearance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traffic {
    clearance: f64,
}

impl Traffic {
    /// Keeps the vehicles' centres so many metres apart. At 0 only vertices and zones count.
    ///
    /// # Errors
    /// When the clearance is not from 0 to 1,000 metres.
    pub fn new(clearance: f64) -> Result<Self, ModelError> {
        ModelError::check_range("clearance", clearance, 0.0..=1e3, "from 0 to 1000 metres")?;
        Ok(Self { clearance })
    }

    /// Metres between centres.
    pub fn clearance(self) -> f64 {
        self.clearance
    }
}

impl Default for Traffic {
    /// A clearance of 0.6 m.
    fn default() -> Self {
        Self { clearance: 0.6 }
    }
}
