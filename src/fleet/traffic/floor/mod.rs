//! The vehicles on one map: what each holds, and where each is going.
//!
//! `holders` sees to it that nothing is released twice, which keeps the vehicles apart.
//! `order` makes them take turns as the plan has it, which keeps them from deadlock.

mod holders;
mod itinerary;
mod motion;
mod occupant;
mod order;

pub(super) use itinerary::{Itinerary, Repair, Step, WIDEST_STRAY};
pub(super) use motion::Motion;
pub(super) use occupant::{Occupant, Phase};
pub(super) use order::{fix_order, has_come, time_legs};

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use crate::fleet::request::{Cause, Refusal};
use crate::fleet::roads::SiteMap;
use crate::fleet::vehicles::Vehicle;
use crate::fleet::view::View;
use crate::model::orders::Command;
use crate::model::{RoadGraph, Role, VertexId};
use crate::solver::Options;
use crate::solver::traffic::Aisles;
use holders::Holders;
use occupant::Halt;

/// For working out which parts of a map overlap.
const LONGEST_PREPARATION: Duration = Duration::from_secs(30);

/// Vehicles are numbered in the order of their names.
#[derive(Debug)]
pub(super) struct Floor {
    pub map: Arc<SiteMap>,
    pub aisles: Arc<Aisles>,
    pub occupants: Vec<Occupant>,
    /// `None` for a vehicle that is not known to be on any lane.
    pub itineraries: Vec<Option<Itinerary>>,
    pub holders: Holders,
    /// The moment that the steps' times count from.
    pub forecast_at: f64,
    /// The orders that are to be sent.
    pub unsent: BTreeMap<usize, Command>,
    /// Repairs whose legs have been driven, with who drove them.
    pub repaired: Vec<(Box<Repair>, Role)>,
    /// Why the routes should be planned again, if they should.
    pub upset: Option<String>,
    /// A leg may have become free.
    pub may_release: bool,
    /// What is held has changed, although no orders have.
    pub is_unsaved: bool,
}

impl Floor {
    /// With the configured vehicles, none of which holds anything yet.
    pub(super) fn new(map: &Arc<SiteMap>, view: View) -> Result<Self, Refusal> {
        let settings = view.settings;
        let options = Options {
            time_limit: LONGEST_PREPARATION,
            memory_limit: settings.memory_limit,
            ..Options::default()
        };
        let too_dense =
            "too much of the graph lies within the clearance; lower that, or raise memory_limit_mb";
        let aisles = Aisles::new(Arc::clone(&map.graph), settings.traffic, &options)
            .map_err(|_| Cause::LimitExceeded.because(too_dense))?;
        let occupants: Vec<_> = settings
            .vehicles
            .iter()
            .map(|(name, it)| Occupant::new(name, it.role, it.level.clone()))
            .collect();
        Ok(Self {
            map: Arc::clone(map),
            aisles: Arc::new(aisles),
            itineraries: vec![None; occupants.len()],
            holders: Holders::new(occupants.len()),
            occupants,
            forecast_at: view.now,
            unsent: BTreeMap::new(),
            repaired: Vec::new(),
            upset: None,
            may_release: true,
            is_unsaved: false,
        })
    }

    pub(super) fn graph(&self) -> &RoadGraph {
        &self.map.graph
    }

    pub(super) fn id(&self, vertex: VertexId) -> &String {
        &self.graph().vertex(vertex).id
    }

    pub(super) fn vehicles(&self) -> std::ops::Range<usize> {
        0..self.occupants.len()
    }

    pub(super) fn number_of(&self, name: &str) -> Option<usize> {
        self.occupants.binary_search_by(|it| it.name().as_str().cmp(name)).ok()
    }

    pub(super) fn name(&self, vehicle: usize) -> &String {
        self.occupants[vehicle].name()
    }

    /// Its itinerary, while it has a stretch to drive.
    pub(super) fn driving(&self, vehicle: usize) -> Option<&Itinerary> {
        self.itineraries[vehicle]
            .as_ref()
            .filter(|it| it.released > 0 && self.occupants[vehicle].is_following())
    }

    pub(super) fn stands(&self, vehicle: usize) -> bool {
        self.driving(vehicle).is_none() && self.occupants[vehicle].halt().is_none()
    }

    /// Brings the holders up to date. Whoever is driving towards what this vehicle newly holds is halted.
    pub(super) fn note_holds(&mut self, vehicle: usize, now: f64) {
        let stretch = self.itineraries[vehicle].iter().flat_map(|it| it.held(&self.aisles));
        let held = stretch.chain(self.occupants[vehicle].seen_on.iter().copied()).collect();
        for other in self.holders.set(vehicle, held) {
            if self.driving(other).is_some() {
                tracing::warn!("{} is on the stretch of {}", self.name(vehicle), self.name(other));
                self.halt(other, Command::Hold, now);
            }
        }
        self.may_release = true;
    }

    /// Forgets what was planned for the vehicle beyond its stretch.
    pub(super) fn drop_route(&mut self, vehicle: usize, why: &str) {
        self.itineraries[vehicle].iter_mut().for_each(Itinerary::drop_route);
        self.occupants[vehicle].epoch += 1;
        self.upset = Some(format!("{} {why}", self.name(vehicle)));
    }

    /// Tells a vehicle to stand. If it may be moving, its stretch stays held until it is seen to.
    pub(super) fn halt(&mut self, vehicle: usize, command: Command, now: f64) {
        if self.driving(vehicle).is_some() {
            self.await_halt(vehicle, false, now);
        }
        self.drop_route(vehicle, "was stopped");
        self.unsent.insert(vehicle, command);
    }

    pub(super) fn hold_if_driving(&mut self, vehicle: usize, now: f64) {
        if self.driving(vehicle).is_some() {
            self.halt(vehicle, Command::Hold, now);
        }
    }

    /// Halts a vehicle that may be anywhere on a stretch that is not known.
    pub(super) fn halt_blindly(&mut self, vehicle: usize, now: f64) {
        self.await_halt(vehicle, true, now);
        self.halt(vehicle, Command::Hold, now);
    }

    fn await_halt(&mut self, vehicle: usize, is_blind: bool, now: f64) {
        let occupant = &mut self.occupants[vehicle];
        occupant.phase = Phase::Halting(Halt { since: now, confirmed: None, is_blind });
        occupant.is_on_course = true;
        occupant.revisions.clear();
    }

    /// Frees the first so many legs of a stretch.
    pub(super) fn pass(&mut self, vehicle: usize, legs: usize, now: f64) {
        let (occupant, graph) = (&mut self.occupants[vehicle], &self.map.graph);
        let Some(itinerary) = self.itineraries[vehicle].as_mut().filter(|_| legs > 0) else {
            return;
        };
        for _ in 0..legs {
            self.repaired.extend(itinerary.pass(now).map(|repair| (repair, occupant.role)));
            occupant.driven += itinerary.steps[0].edge.map_or(0.0, |edge| graph.length(edge));
        }
        let reached = graph.vertex(itinerary.steps[0].vertex);
        (occupant.passed_at, occupant.headway_at, occupant.repair_spent) = (now, now, 0.0);
        occupant.placed_at = Some(reached.position());
        if occupant.level.as_ref() != Some(&reached.level) {
            occupant.level = Some(reached.level.clone());
        }
        self.note_holds(vehicle, now);
    }

    /// Where its mission leads.
    pub(super) fn goal(&self, vehicle: usize, view: View) -> Option<VertexId> {
        let mission = view.missions.of(self.name(vehicle)).filter(|it| !it.suspended)?;
        self.graph().lookup(&mission.task.goal)
    }

    /// Where it returns to, unless it has a mission.
    pub(super) fn home(&self, vehicle: usize, view: View) -> Option<VertexId> {
        let name = self.name(vehicle);
        let home = view.settings.homes.get(name).filter(|_| view.missions.of(name).is_none())?;
        self.graph().resolve(home)
    }

    /// Whether there is any reason to move it.
    pub(super) fn may_be_moved(&self, vehicle: usize, view: View) -> bool {
        let serves = self.occupants[vehicle].role == Role::Service;
        self.goal(vehicle, view).or(self.home(vehicle, view)).is_some()
            || (serves && view.missions.iter().any(|mission| !mission.suspended))
    }

    pub(super) fn is_silent(&self, vehicle: usize, view: View) -> bool {
        let heard = view.vehicles.get(self.name(vehicle)).and_then(Vehicle::heard);
        let mut signs = heard.into_iter().chain(self.occupants[vehicle].vouched_at);
        !signs.any(|at| view.now - at <= view.settings.pose_timeout)
    }

    /// Whether it is heard, also since a restart, and says that it can drive.
    pub(super) fn is_ready(&self, vehicle: usize, view: View) -> bool {
        let known = view.vehicles.get(self.name(vehicle));
        known.is_none_or(|it| {
            it.ability.lost_since().is_none() && !it.is_awaited(view.settings, view.now)
        }) && self.occupants[vehicle].astray.is_none()
            && !self.is_silent(vehicle, view)
    }

    /// Why no plan can count on it to move, as a sentence.
    pub(super) fn immobility(&self, vehicle: usize, view: View) -> Option<String> {
        let (occupant, name) = (&self.occupants[vehicle], self.name(vehicle));
        if self.is_silent(vehicle, view) {
            return Some(format!("{name} is silent, and keeps what it holds"));
        }
        if let Some(known) =
            view.vehicles.get(name).filter(|it| it.is_out_of_service(view.settings, view.now))
        {
            return known.ability.fault(name);
        }
        if let Some(refusal) = &occupant.astray {
            return Some(format!("{name} is off the lanes: {refusal}"));
        }
        let too_close = || self.holders.too_close_to(vehicle).next();
        let cause = match occupant.phase {
            Phase::Halting(Halt { confirmed: Some(_), .. }) if occupant.motion.is_none() => {
                "has stopped, and sends no pose to tell where".to_owned()
            }
            Phase::Halting(_) => "has been told to stop, and is not yet seen to stand".to_owned(),
            Phase::Stranded => too_close().map_or("stands in mid-lane".to_owned(), |other| {
                format!("stands too close to {}", self.name(other))
            }),
            _ if self.itineraries[vehicle].is_none() => "has sent no pose".to_owned(),
            Phase::Following | Phase::Poised => return None,
        };
        Some(format!("{name} {cause}"))
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.forecast_at += seconds;
        self.occupants.iter_mut().for_each(|occupant| occupant.shift(seconds));
        self.itineraries.iter_mut().flatten().for_each(|it| it.leaves_at += seconds);
    }
}
