//! Makes a first plan: one vehicle after another, and then by pushing for those left standing.

use rand::Rng;
use rand::seq::SliceRandom;

use super::errand::Job;
use super::marks::Marks;
use super::neighbourhood::Neighbourhood;
use super::worker::Worker;
use crate::model::{Route, Time};
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::scene::End;

/// How often a vehicle that found no way gets to choose first, before it is left standing.
const SECOND_CHANCES: u8 = 2;
/// A service vehicle that stands can be given a job again, so two can evict each other for ever.
const MAX_PASSES: usize = 12;
const PUSHES_EACH: usize = 3;
/// In legs: so long that a vehicle has left its start before another passes there.
const LONG_GRACE: f64 = 1e4;

#[derive(Clone, Copy)]
pub(crate) enum Manner<'a> {
    /// Each takes its best way, and those that this shuts in are tried again.
    Bold,
    /// Some plan soon: all keep off each other's starts and goals.
    Cautious,
    /// With the repairs of these routes, which ignore the traffic.
    Following(&'a [Route]),
}

impl Worker<'_> {
    /// Plans every vehicle anew.
    pub fn start_over(&mut self, manner: Manner) -> Result<(), Stopped> {
        let mut open = Vec::new();
        (0..self.scene.movers.len()).for_each(|vehicle| self.withdraw(vehicle, &mut open));
        if let Manner::Following(routes) = manner {
            self.make_repairs_of(routes, &mut open)?;
        }
        self.complete(open, manner)
    }

    /// Sends the service vehicles to their repairs in a plan that ignores the traffic.
    fn make_repairs_of(&mut self, routes: &[Route], open: &mut Vec<usize>) -> Result<(), Stopped> {
        let mut keep_clear = Marks::default();
        for &vehicle in open.iter().filter(|&&it| !self.scene.movers[it].serves()) {
            keep_clear.add_route(self.scene.aisles, &routes[vehicle]);
            self.draft.cut(vehicle, 0, self.leg_time(vehicle).scaled(LONG_GRACE));
        }
        let mut crew: Vec<usize> =
            open.iter().copied().filter(|&it| self.scene.movers[it].serves()).collect();
        crew.shuffle(&mut self.random);
        for vehicle in crew {
            let route = &routes[vehicle];
            let job = |(index, road): (usize, usize)| Job {
                road,
                from: Some(route.waypoints[index - 1].vertex.0),
                deadline: Time::NEVER,
            };
            let jobs: Vec<Job> = self.draft.repairs(route).map(job).collect();
            if !jobs.is_empty() && self.do_what_can_be_done(vehicle, jobs, &keep_clear, 0.0)? {
                open.retain(|&other| other != vehicle);
            }
        }
        Ok(())
    }

    /// Plans the vehicles whose routes are open. Each ends with a whole route, if only to stand.
    pub fn complete(&mut self, mut open: Vec<usize>, manner: Manner) -> Result<(), Stopped> {
        let mut failures = vec![0_u8; self.scene.movers.len()];
        let is_cautious = matches!(manner, Manner::Cautious);
        let mut grace = if is_cautious { LONG_GRACE } else { self.factor(2.0, 6.0) };
        let second_chances = if is_cautious { 0 } else { SECOND_CHANCES };
        let mut rethinks = !matches!(manner, Manner::Following(_));
        for _ in 0..MAX_PASSES {
            if open.is_empty() {
                break;
            }
            open.shuffle(&mut self.random);
            self.order(&mut open, &failures);
            let vehicles = std::mem::take(&mut open);
            let neighbourhood = Neighbourhood {
                vehicles,
                rethinks,
                grace,
                is_cautious,
                ..Neighbourhood::default()
            };
            self.rebuild(&neighbourhood, None)?;
            rethinks = true;
            let is_open = |it: &usize| self.draft.parts()[*it].open_until.is_some();
            let failed: Vec<usize> = (0..failures.len()).filter(is_open).collect();
            for &vehicle in &failed {
                self.withdraw(vehicle, &mut open);
            }
            for vehicle in failed {
                failures[vehicle] = failures[vehicle].saturating_add(1);
                self.clear_start(vehicle, &mut open);
                if failures[vehicle] > second_chances {
                    open.retain(|&other| other != vehicle);
                    self.draft.place(vehicle, self.scene.movers[vehicle].standing());
                } else {
                    self.clear_goal(vehicle, &mut open)?;
                }
            }
            self.withdraw_let_down(&mut open);
            grace = if is_cautious { grace } else { self.factor(2.0, 200.0) };
        }
        self.stand(open);
        for _ in 0..PUSHES_EACH {
            for vehicle in self.undone() {
                if !self.draft.parts()[vehicle].is_done {
                    self.push_through(vehicle)?;
                }
            }
        }
        Ok(())
    }

    /// Leaves the open vehicles standing, with all that this stops. It needs no search.
    pub fn stand(&mut self, mut open: Vec<usize>) {
        while let Some(vehicle) = open.pop() {
            self.clear_start(vehicle, &mut open);
            self.draft.place(vehicle, self.scene.movers[vehicle].standing());
            self.withdraw_let_down(&mut open);
        }
    }

    /// Short ways first delay the others least. Vehicles that only make way come last.
    fn order(&mut self, vehicles: &mut [usize], failures: &[u8]) {
        let spread = self.factor(1.05, 4.0);
        vehicles.sort_by_cached_key(|&vehicle| {
            let mover = &self.scene.movers[vehicle];
            let length = mover.floor.scaled(self.random.random_range(1.0..spread));
            (std::cmp::Reverse(failures[vehicle]), mover.goal().is_none(), length)
        });
    }

    pub fn undone(&self) -> Vec<usize> {
        (0..self.scene.movers.len()).filter(|&it| !self.draft.parts()[it].is_done).collect()
    }

    /// Takes a vehicle's whole route out, and adds it to the open ones.
    pub fn withdraw(&mut self, vehicle: usize, open: &mut Vec<usize>) {
        if self.scene.movers[vehicle].end != End::Unmoved && !open.contains(&vehicle) {
            self.draft.cut(vehicle, 0, Time::ZERO);
            open.push(vehicle);
        }
    }

    /// Withdraws every vehicle that relies on a repair which is gone.
    pub fn withdraw_let_down(&mut self, open: &mut Vec<usize>) {
        loop {
            let users = (0..self.scene.road_count()).flat_map(|road| self.draft.let_down(road));
            let users: Vec<usize> = users.map(|user| user.vehicle).collect();
            if users.is_empty() {
                return;
            }
            for user in users {
                self.withdraw(user, open);
            }
        }
    }

    fn clear_start(&mut self, vehicle: usize, open: &mut Vec<usize>) {
        let standing = self.scene.movers[vehicle].standing();
        let passing: Vec<usize> = self.draft.in_way(vehicle, &standing).collect();
        for other in passing {
            self.withdraw(other, open);
        }
    }

    /// Withdraws those that are parked where a vehicle must pass.
    fn clear_goal(&mut self, vehicle: usize, open: &mut Vec<usize>) -> Result<(), Stopped> {
        for other in self.in_way_of(vehicle)?.into_iter().skip(1) {
            self.withdraw(other, open);
        }
        Ok(())
    }
}
