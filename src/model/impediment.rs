//! What lies on a road, and who can repair it.

use super::{ModelError, Road, Role, Time, Vehicle, VertexId};

/// Something on a road: every lane between two vertices, in both directions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impediment {
    /// One end of the road.
    pub from: VertexId,
    /// The other end.
    pub to: VertexId,
    /// Extra seconds for a convoy that repairs it.
    pub convoy_delay: f64,
    /// Extra seconds for a service vehicle that repairs it.
    pub service_delay: f64,
    /// The convoy crosses only after a repair.
    pub blocks_convoy: bool,
    /// Service vehicles cross only after a repair.
    pub blocks_service: bool,
    /// With a kind, only vehicles that repair that kind can.
    pub kind: Option<String>,
    /// The second at which a repair that is already under way ends.
    pub repair_ends: Option<f64>,
}

impl Impediment {
    /// An impediment of no kind that delays the convoy and service vehicles by so many seconds.
    pub fn new(from: VertexId, to: VertexId, convoy_delay: f64, service_delay: f64) -> Self {
        Self {
            from,
            to,
            convoy_delay,
            service_delay,
            blocks_convoy: false,
            blocks_service: false,
            kind: None,
            repair_ends: None,
        }
    }

    /// What the vehicle pays, beyond travel, to repair this. `None` when it must wait for another.
    pub fn delay_for(&self, vehicle: &Vehicle) -> Option<Time> {
        let (blocked, delay) = match vehicle.role() {
            Role::Convoy => (self.blocks_convoy, self.convoy_delay),
            Role::Service => (self.blocks_service, self.service_delay),
        };
        let equipped = match (&self.kind, &vehicle.repairs) {
            (Some(kind), Some(kinds)) => kinds.contains(kind),
            _ => true,
        };
        (equipped && !blocked).then(|| Time::from_seconds(delay))
    }

    /// When the road is free even if no vehicle of the plan repairs it.
    pub(crate) fn free_at(&self) -> Time {
        self.repair_ends.map_or(Time::NEVER, Time::from_seconds)
    }

    pub(crate) fn road(&self) -> Road {
        Road::between(self.from, self.to)
    }

    pub(super) fn check(&self) -> Result<(), ModelError> {
        ModelError::check_time("convoy_delay", self.convoy_delay)?;
        ModelError::check_time("service_delay", self.service_delay)?;
        ModelError::check_time("repair_ends", self.repair_ends.unwrap_or(0.0))?;
        self.kind.iter().try_for_each(|kind| ModelError::check_name("kind", kind))
    }
}
