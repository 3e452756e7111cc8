//! Raises the bound by solving apart the few vehicles that meet.
//!
//! Safe: the vehicles are split into groups, and no plan costs a group less than its optimum alone
//! on the site. So those optima add up to a bound. Where the best plan meets them all, it is optimal.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::optimum::Optimum;
use super::scope::Scope;
use crate::model::{Route, Time};
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::Scene;
use crate::solver::traffic::timing::time_from;

/// So few vehicles are one group from the start.
pub(crate) const FEW_VEHICLES: usize = 3;
const MAX_GROUP: usize = 8;
/// The steps that a trial gets at first. Each pass over the groups allows four times as many.
const FIRST_ALLOWANCE: u64 = 20_000;

struct Group {
    vehicles: Vec<usize>,
    bound: Time,
    /// The vehicles that its optimal routes met, and that it has not yet been tried with.
    suspects: VecDeque<usize>,
    tried: Vec<usize>,
    /// Whether it has had its turn in this pass.
    is_resting: bool,
}

/// Some groups, solved as one.
struct Trial {
    search: Optimum,
    /// The group whose turn it is comes first.
    groups: Vec<usize>,
    ends_at: u64,
    /// Whether they become one group even if that raises no bound.
    is_final: bool,
}

pub(crate) struct Groups {
    /// Merged ones are empty.
    all: Vec<Group>,
    trial: Option<Trial>,
    allowance: u64,
    /// Whether a trial of this pass ran out of steps, so that another pass may do more.
    was_cut_short: bool,
    pub is_spent: bool,
}

impl Groups {
    pub fn new(scene: &Scene) -> Self {
        let group = |vehicles: Vec<usize>| {
            let bound = vehicles
                .iter()
                .map(|&it| &scene.movers[it])
                .filter(|it| !it.serves())
                .map(|it| it.floor)
                .sum();
            Group {
                vehicles,
                bound,
                suspects: VecDeque::new(),
                tried: Vec::new(),
                is_resting: false,
            }
        };
        let all = 0..scene.movers.len();
        let groups = if all.len() <= FEW_VEHICLES {
            vec![group(all.collect())]
        } else {
            all.map(|it| group(vec![it])).collect()
        };
        Self {
            all: groups,
            trial: None,
            allowance: FIRST_ALLOWANCE,
            was_cut_short: false,
            is_spent: false,
        }
    }

    pub fn bound(&self) -> Time {
        let gain = self
            .trial
            .as_ref()
            .map_or(Time::ZERO, |trial| trial.search.bound - self.bound_of(&trial.groups));
        self.all.iter().map(|group| group.bound).sum::<Time>() + gain.max(Time::ZERO)
    }

    fn bound_of(&self, groups: &[usize]) -> Time {
        groups.iter().map(|&it| self.all[it].bound).sum()
    }

    /// Works until the budget has counted so many steps. `draft` is the best plan, which is improved
    /// where a group's optimum fits into it.
    pub fn advance(
        &mut self,
        scene: &Scene,
        draft: &mut Draft,
        budget: &Budget,
        until: u64,
    ) -> Result<(), Stopped> {
        while budget.work() < until && !self.is_spent {
            let Some(trial) = &mut self.trial else {
                self.begin_trial(scene, draft, budget)?;
                continue;
            };
            let known = cost_in(draft, &trial.search.scope.vehicles);
            if known.beats(trial.search.best.cost) {
                (trial.search.best.cost, trial.search.best.moves) = (known, None);
            }
            let outcome = trial.search.advance(scene, budget, until.min(trial.ends_at));
            let routes = routes_of(scene, &trial.search);
            let met = routes.map(|routes| fit(scene, draft, &trial.search.scope.vehicles, routes));
            let is_out_of_steps = budget.work() >= trial.ends_at;
            if trial.search.is_proven() || outcome.is_err() || is_out_of_steps {
                self.was_cut_short |= is_out_of_steps;
                self.end_trial(met.unwrap_or_default());
                budget.check()?;
            }
        }
        Ok(())
    }

    fn begin_trial(
        &mut self,
        scene: &Scene,
        draft: &Draft,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        budget.spend(1 + self.all.len() / 8 + scene.road_count() / 8)?;
        let has_gap =
            |group: &Group| !group.is_resting && group.bound.beats(cost_in(draft, &group.vehicles));
        let next = self.all.iter().enumerate().filter(|(_, group)| has_gap(group));
        let Some((first, _)) = next.min_by_key(|(_, group)| group.vehicles.len()) else {
            self.is_spent = !std::mem::take(&mut self.was_cut_short);
            self.allowance = self.allowance.saturating_mul(4);
            self.all.iter_mut().for_each(|it| (it.is_resting, it.tried) = (false, Vec::new()));
            return Ok(());
        };
        // Pairs first: most vehicles that are met can be dodged, and would only swell the group.
        let group = &mut self.all[first];
        let is_final = group.suspects.is_empty() || group.tried.len() > 2 * MAX_GROUP;
        let partner =
            if is_final { group.tried.first().copied() } else { group.suspects.pop_front() };
        group.tried.extend(partner);
        let second =
            partner.and_then(|it| self.all.iter().position(|group| group.vehicles.contains(&it)));
        let groups: Vec<usize> =
            std::iter::once(first).chain(second.filter(|&it| it != first)).collect();
        let vehicles: Vec<usize> =
            groups.iter().flat_map(|&it| self.all[it].vehicles.clone()).collect();
        if vehicles.len() > MAX_GROUP {
            self.all[first].is_resting = is_final;
            return Ok(());
        }
        let is_all = vehicles.len() == scene.movers.len();
        let ends_at = if is_all { u64::MAX } else { budget.work().saturating_add(self.allowance) };
        let known = cost_in(draft, &vehicles);
        let search = Optimum::new(scene, Scope::new(scene, vehicles), known, budget)?;
        self.trial = Some(Trial { search, groups, ends_at, is_final: is_final || is_all });
        Ok(())
    }

    /// `met` are the other vehicles that kept the trial's routes out of the best plan.
    fn end_trial(&mut self, met: Vec<usize>) {
        let Some(Trial { search, groups, is_final, .. }) = self.trial.take() else { return };
        let (before, is_proven) = (self.bound_of(&groups), search.is_proven());
        if before.beats(search.bound) || (is_final && is_proven) {
            for &merged in &groups {
                (self.all[merged].vehicles, self.all[merged].bound) = (Vec::new(), Time::ZERO);
            }
            let (bound, is_resting) = (before.max(search.bound), !is_proven || met.is_empty());
            let vehicles = search.scope.vehicles;
            self.all[groups[0]] =
                Group { vehicles, bound, suspects: met.into(), tried: Vec::new(), is_resting };
            return;
        }
        let group = &mut self.all[groups[0]];
        group.is_resting = is_final;
        for other in met {
            if !group.tried.contains(&other) && !group.suspects.contains(&other) {
                group.suspects.push_back(other);
            }
        }
    }
}

/// What some vehicles cost in a draft; infinity unless it is complete.
fn cost_in(draft: &Draft, vehicles: &[usize]) -> Time {
    let cost = |&vehicle: &usize| {
        Some(&draft.parts()[vehicle]).filter(|it| it.is_done).map_or(Time::NEVER, |it| it.cost)
    };
    vehicles.iter().map(cost).sum()
}

fn routes_of(scene: &Scene, search: &Optimum) -> Option<Vec<Route>> {
    time_from(scene, search.scope.free_at.clone(), search.best.moves.as_ref()?)
}

/// Gives a group its routes if they fit into the draft. Otherwise returns who is against them:
/// those in their way, those that repair for them, and those that rely on their old repairs.
fn fit(scene: &Scene, draft: &mut Draft, vehicles: &[usize], mut routes: Vec<Route>) -> Vec<usize> {
    let (mark, before) = (draft.mark(), draft.score());
    let mut met: Vec<usize> =
        vehicles.iter().flat_map(|&it| draft.in_way(it, &routes[it])).collect();
    met.retain(|other| !vehicles.contains(other));
    let crossed = vehicles
        .iter()
        .flat_map(|&it| routes[it].waypoints.iter().chain(&draft.route(it).waypoints));
    let roads: Vec<usize> = crossed.filter_map(|to| scene.road_before(to)).collect();
    if met.is_empty() {
        for &vehicle in vehicles {
            draft.cut(vehicle, 0, Time::ZERO);
        }
        for &vehicle in vehicles {
            draft.place(
                vehicle,
                Route { waypoints: std::mem::take(&mut routes[vehicle].waypoints) },
            );
        }
        if draft.is_sound(mark) && !before.beats(draft.score()) {
            return met;
        }
        draft.roll_back(mark);
    }
    for road in roads {
        met.extend(draft.users(road).map(|user| user.vehicle));
        met.extend(
            (0..scene.movers.len())
                .rev()
                .filter(|&it| scene.movers[it].can_repair(road))
                .take(MAX_GROUP),
        );
    }
    let mut seen: FxHashSet<usize> = vehicles.iter().copied().collect();
    met.retain(|&other| seen.insert(other));
    met
}
