//! The convoy and the service vehicles.

use super::{ModelError, Role, VertexId};

/// A convoy or a service vehicle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// Unique within a problem.
    pub name: String,
    /// Where it starts.
    pub start: VertexId,
    /// Metres per second, on edges that give no time.
    pub speed: f64,
    /// The second from which it is free at its start.
    pub available_at: f64,
    /// The kinds of impediment that it repairs; `None` for every kind.
    pub repairs: Option<Vec<String>>,
    role: Role,
}

impl Vehicle {
    /// A convoy named `convoy`, at 0.5 m/s.
    pub fn convoy(start: VertexId) -> Self {
        Self::new(Role::Convoy, Role::Convoy.name().to_owned(), start)
    }

    /// A service vehicle at 1.5 m/s that repairs every kind.
    pub fn service(name: impl Into<String>, start: VertexId) -> Self {
        Self::new(Role::Service, name.into(), start)
    }

    fn new(role: Role, name: String, start: VertexId) -> Self {
        Self { name, start, speed: role.default_speed(), available_at: 0.0, repairs: None, role }
    }

    /// Convoy or service.
    pub fn role(&self) -> Role {
        self.role
    }

    pub(super) fn check(&self) -> Result<(), ModelError> {
        ModelError::check_name("vehicle name", &self.name)?;
        ModelError::check_speed("speed", self.speed)?;
        ModelError::check_time("available_at", self.available_at)?;
        self.repairs.iter().flatten().try_for_each(|kind| ModelError::check_name("kind", kind))
    }
}
