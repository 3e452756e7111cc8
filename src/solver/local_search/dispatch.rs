//! Builds a plan from a list of repairs: each vehicle takes its quickest way to its next one.

use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::{CONVOY, Instance};
use crate::solver::shared::paths::PathSearch;
use crate::solver::shared::timing::{Step, Walk};

/// The longest chain of vehicles that open roads for one another.
const MAX_CHAIN: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Goal,
    Repair(usize),
}

pub(crate) struct Dispatcher<'a> {
    instance: &'a Instance<'a>,
    /// With this, a vehicle that is shut in calls on another to open its way.
    earliest: Option<&'a Earliest<'a>>,
    search: PathSearch,
    walks: Vec<Walk>,
    /// Each mover's vertex and clock.
    places: Vec<(u32, Time)>,
    free_at: Vec<Time>,
    /// By road: someone was already called on to open it.
    called: Vec<bool>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: Option<&'a Earliest<'a>>) -> Self {
        Self {
            instance,
            earliest,
            search: PathSearch::new(instance),
            walks: Vec::new(),
            places: Vec::new(),
            free_at: Vec::new(),
            called: vec![false; instance.road_count()],
        }
    }

    /// Makes those of the (mover, road) repairs that can be made, then routes the convoy.
    pub fn plan(&mut self, repairs: &[(usize, usize)]) -> Result<Option<Vec<Walk>>, Stopped> {
        let instance = self.instance;
        self.walks = vec![Walk::new(); instance.movers.len()];
        self.places = instance.movers.iter().map(|mover| (mover.start, mover.ready)).collect();
        self.free_at.clone_from(&instance.underway);
        self.called.fill(false);
        instance.budget.spend(instance.road_count() / 32)?;
        for &(mover, road) in repairs {
            if self.free_at[road] >= instance.underway[road]
                && instance.movers[mover].delay[road].is_finite()
            {
                self.send(mover, Target::Repair(road), 0)?;
            }
        }
        Ok(self.send(CONVOY, Target::Goal, 0)?.then(|| std::mem::take(&mut self.walks)))
    }

    /// Returns whether the mover got there.
    fn send(&mut self, mover: usize, target: Target, chain: usize) -> Result<bool, Stopped> {
        loop {
            if let Some(path) = self.find(mover, target, None)? {
                self.follow(mover, &path, target);
                return Ok(true);
            }
            let Some(earliest) = self.earliest.filter(|_| chain < MAX_CHAIN) else {
                return Ok(false);
            };
            let Some(path) = self.find(mover, target, Some(earliest))? else { return Ok(false) };
            let me = &self.instance.movers[mover];
            let froms = std::iter::once(self.places[mover].0).chain(path.iter().copied());
            let shut: Vec<usize> = froms
                .zip(&path)
                .filter_map(|(from, &to)| me.network.out.between(from, to)?.impeded())
                .filter(|&road| !me.delay[road].is_finite())
                .collect();
            for road in shut {
                if self.free_at[road].is_finite() || std::mem::replace(&mut self.called[road], true)
                {
                    continue;
                }
                let first = earliest.opener[road];
                for opener in
                    std::iter::once(first).chain((0..self.places.len()).filter(|&m| m != first))
                {
                    if self.instance.movers[opener].delay[road].is_finite()
                        && self.send(opener, Target::Repair(road), chain + 1)?
                    {
                        break;
                    }
                }
            }
        }
    }

    /// The quickest path. With `help` it may cross roads that only others can open.
    fn find(
        &mut self,
        mover: usize,
        target: Target,
        help: Option<&Earliest>,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        let instance = self.instance;
        let me = &instance.movers[mover];
        self.search.restart(self.places[mover].0, self.places[mover].1);
        while let Some((now, vertex)) = self.search.settle(instance.budget)? {
            if target == Target::Goal && vertex == instance.goal {
                return Ok(Some(self.search.path_to(vertex)));
            }
            for arc in me.network.out.of(vertex) {
                if target == Target::Repair(arc.road as usize) {
                    let mut path = self.search.path_to(vertex);
                    path.push(arc.to);
                    return Ok(Some(path));
                }
                let (mut arrive, _) = me.soonest(arc, now, &self.free_at);
                if let Some(help) =
                    help.filter(|_| !arrive.is_finite() && !self.called[arc.road as usize])
                {
                    arrive = now + arc.travel + help.free()[arc.road as usize];
                }
                let ahead = match target {
                    Target::Goal => {
                        instance.clear_to_goal.get(arc.to as usize).copied().unwrap_or_default()
                    }
                    Target::Repair(_) => Time::ZERO,
                };
                self.search.offer(vertex, arc.to, arrive, ahead);
            }
        }
        Ok(None)
    }

    fn follow(&mut self, mover: usize, path: &[u32], target: Target) {
        let me = &self.instance.movers[mover];
        for &to in path {
            let (from, now) = self.places[mover];
            let Some(arc) = me.network.out.between(from, to) else { continue };
            let (arrive, repairs) = if target == Target::Repair(arc.road as usize) {
                (me.repairing(arc, now), true)
            } else {
                me.soonest(arc, now, &self.free_at)
            };
            if repairs {
                self.free_at[arc.road as usize] = self.free_at[arc.road as usize].min(arrive);
            }
            self.walks[mover].push(Step { to, repairs });
            self.places[mover] = (to, arrive);
        }
    }
}
