//! The two kinds of vehicle.

/// What a vehicle is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Must reach the goal.
    Convoy,
    /// May clear the convoy's way.
    Service,
}

impl Role {
    /// `convoy` or `service`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Convoy => "convoy",
            Self::Service => "service",
        }
    }

    /// Metres per second, for a vehicle that states none.
    pub(crate) fn default_speed(self) -> f64 {
        match self {
            Self::Convoy => 0.5,
            Self::Service => 1.5,
        }
    }
}
