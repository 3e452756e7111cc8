//! Checks a request, and turns it into a task with named vehicles.

use std::collections::{BTreeMap, BTreeSet};

use super::missions::{Member, Task};
use super::request::{Cause, Location, Refusal, Request, VehicleRequest, check_limit};
use super::roads::{Place, SiteMap};
use super::settings::{MAX_SERVICE_VEHICLES, MAX_TIME_LIMIT};
use super::vehicles::{Vehicle, check_age};
use super::view::View;
use crate::model::orders::check_vehicle_name;
use crate::model::{ModelError, Role};

/// The starts that a request gave, by vehicle.
pub(super) type Starts = BTreeMap<String, Place>;

/// A request that has passed the checks.
#[derive(Debug)]
pub(super) struct Admitted {
    pub task: Task,
    pub starts: Starts,
    pub dry_run: bool,
}

pub(super) struct Intake<'a> {
    pub view: View<'a>,
    /// Missions that have been asked for and have no plan yet.
    pub starting: Vec<&'a Task>,
}

impl Intake<'_> {
    pub(super) fn admit(&self, mut request: Request) -> Result<Admitted, Refusal> {
        check_fields(&request)?;
        if request.unassisted {
            request.service_vehicles.clear();
        }
        let map = self.view.roads.map_or_refusal()?;
        let convoy_name =
            request.convoy.name.clone().unwrap_or_else(|| Role::Convoy.name().to_owned());
        for index in 0..request.service_vehicles.len() {
            let name = self.standing_at(index, &request.service_vehicles, &convoy_name, map);
            let vehicle = &mut request.service_vehicles[index];
            vehicle.name = vehicle.name.take().or(name);
        }
        let service_names = self.service_names(&request.service_vehicles, &convoy_name);
        let mut starts = Starts::new();
        let mut members: Vec<Member> = Vec::new();
        let service = request.service_vehicles.into_iter().zip(service_names);
        for (vehicle, name) in std::iter::once((request.convoy, convoy_name)).chain(service) {
            let role = if members.is_empty() { Role::Convoy } else { Role::Service };
            self.check_name(&name, role, &members)?;
            let start = self.start_of(&vehicle.start, &name, role, map);
            starts.extend(
                start.map_err(|refusal| refusal.about(&name))?.map(|at| (name.clone(), at)),
            );
            let free_from =
                (vehicle.available_at > 0.0).then_some(self.view.now + vehicle.available_at);
            members.push(Member {
                name,
                speed: vehicle.speed,
                repairs: vehicle.repairs,
                free_from,
            });
        }
        let task = Task {
            convoy: members.remove(0),
            goal: self.goal_of(&request.goal, map).map_err(|refusal| refusal.about("goal"))?,
            service_vehicles: (request.unassisted || !members.is_empty()).then_some(members),
            service_weight: request.service_weight.unwrap_or(1.0),
            time_limit: request.time_limit,
            solver: request.solver.map(|solver| solver.name().to_owned()),
        };
        Ok(Admitted { task, starts, dry_run: request.dry_run })
    }

    /// The idle configured service vehicle that stands at a listed vehicle's start: that one is meant.
    fn standing_at(
        &self,
        index: usize,
        listed: &[VehicleRequest],
        convoy: &str,
        map: &SiteMap,
    ) -> Option<String> {
        let Location::Vertex(start) = &listed[index].start else { return None };
        let start = map.id_of(start).ok()?;
        let is_meant = |name: &&String| {
            let locate = |it: &Vehicle| {
                it.locate(name, Role::Service, map, self.view.settings, self.view.now).ok()
            };
            listed.iter().all(|other| other.name.as_ref() != Some(name))
                && self.view.employer(name, convoy).is_none()
                && self.view.vehicles.get(name).and_then(locate) == Some(Place::At(start.clone()))
        };
        self.view.settings.service_vehicles().find(is_meant).cloned()
    }

    /// Any other unnamed vehicle gets the first of service1, service2, ... that no other convoy has.
    fn service_names(&self, vehicles: &[VehicleRequest], convoy: &str) -> Vec<String> {
        let running = self.view.missions.iter().map(|mission| &mission.task);
        let starting = self.starting.iter().copied();
        let others = running.chain(starting).filter(|task| task.convoy.name != convoy);
        let named = vehicles.iter().filter_map(|vehicle| vehicle.name.as_deref());
        let taken: BTreeSet<_> =
            others.flat_map(Task::members).map(|it| it.name.as_str()).chain(named).collect();
        let mut free = (1..u32::MAX).map(|number| format!("service{number}")).filter(|name| {
            name != convoy
                && !taken.contains(name.as_str())
                && self.view.employer(name, convoy).is_none()
        });
        vehicles.iter().filter_map(|it| it.name.clone().or_else(|| free.next())).collect()
    }

    fn check_name(&self, name: &str, role: Role, earlier: &[Member]) -> Result<(), Refusal> {
        check_vehicle_name(name)?;
        if earlier.iter().any(|member| member.name == name) {
            return Err(ModelError::DuplicateVehicle(name.to_owned()).into());
        }
        match self.view.settings.vehicles.get(name) {
            Some(profile) if profile.role != role => Err(Cause::InvalidRequest
                .because(format!("{name} is configured as a {} vehicle", profile.role.name()))),
            _ => Ok(()),
        }
    }

    fn start_of(
        &self,
        start: &Location,
        name: &str,
        role: Role,
        map: &SiteMap,
    ) -> Result<Option<Place>, Refusal> {
        match start {
            Location::Current => Ok(None),
            Location::Vertex(id) => Ok(Some(Place::At(map.id_of(id)?))),
            Location::Pose { pose, level } => {
                map.check_frame(pose)?;
                check_age(pose.stamp, self.view.settings, self.view.now)?;
                let tracked = self.view.vehicles.get(name).filter(|vehicle| vehicle.is_tracked());
                let usual = tracked.map_or(self.view.settings.level_of(name), |vehicle| {
                    vehicle.level(name, map, self.view.settings)
                });
                map.snap(pose.position, level.as_deref().or(usual), role, self.view.settings)
                    .map(Some)
            }
        }
    }

    fn goal_of(&self, goal: &Location, map: &SiteMap) -> Result<String, Refusal> {
        match goal {
            Location::Current => {
                Err(Cause::InvalidRequest
                    .because("give a vertex id, or a goal_pose with its frame_id"))
            }
            Location::Vertex(id) => map.id_of(id),
            Location::Pose { pose, level } => {
                map.check_frame(pose)?;
                let place =
                    map.snap(pose.position, level.as_deref(), Role::Convoy, self.view.settings)?;
                Ok(place.nearest_vertex().to_owned())
            }
        }
    }
}

/// The model checks the other numbers when the search begins.
fn check_fields(request: &Request) -> Result<(), Refusal> {
    let time_limit = request.time_limit.unwrap_or(0.0);
    if time_limit.is_finite() && time_limit > MAX_TIME_LIMIT {
        return Err(Cause::LimitExceeded.because(format!(
            "time_limit is {time_limit} s, and the limit is {MAX_TIME_LIMIT} s"
        )));
    }
    ModelError::check_time("time_limit", time_limit)?;
    check_limit("service vehicles", request.service_vehicles.len(), MAX_SERVICE_VEHICLES)?;
    for vehicle in &request.service_vehicles {
        ModelError::check_time("available_at", vehicle.available_at)?;
    }
    Ok(())
}
