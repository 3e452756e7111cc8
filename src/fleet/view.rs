//! The fleet's parts at one moment, for those who only read.

use super::missions::{Mission, Missions};
use super::roads::Roads;
use super::settings::Settings;
use super::vehicles::Vehicles;

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub settings: &'a Settings,
    pub now: f64,
    pub roads: &'a Roads,
    pub vehicles: &'a Vehicles,
    pub missions: &'a Missions,
}

impl<'a> View<'a> {
    /// The mission that the vehicle works for, unless that is the mission of `convoy`.
    pub(crate) fn employer(self, name: &str, convoy: &str) -> Option<&'a Mission> {
        let mission = self.missions.of(name).or_else(|| {
            self.missions.with_id(&self.vehicles.get(name)?.driving()?.orders.mission_id)
        });
        mission.filter(|mission| mission.convoy() != convoy)
    }
}
