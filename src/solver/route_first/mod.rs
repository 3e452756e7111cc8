//! The route-first search: branch on the convoy's route, cheapest bound first, and schedule the
//! service vehicles only for the routes that survive. `docs/algorithm.md` gives the proofs.

mod approach;
mod backlog;
mod crossing;
mod outlook;
mod phases;
mod rations;
mod routes;
mod schedule;
mod span;
#[cfg(test)]
mod tests;
mod tours;
mod worklist;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use self::approach::nearest_movers;
use self::crossing::{Crossing, Kind};
use self::outlook::Bounds;
use self::rations::{Polishing, Ration};
use self::routes::{ROOT, Routes};
use self::schedule::{Outcome, Scheduler};
use self::tours::TourTables;
use self::worklist::Worklist;
use crate::model::Time;
use crate::solver::local_search::Improver;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{CONVOY, Instance};
use crate::solver::shared::paths::distances;
use crate::solver::shared::timing::Walk;
use crate::solver::sideline::Sideline;

/// The work that a route's first schedule may take. A hard route then yields to the others.
const FIRST_EFFORT: u64 = 20_000;

/// After so much work, a schedule is worth two more tables for each vehicle.
const LONG_SEARCH: u64 = 50_000;

/// A complete route whose schedule is not settled.
#[derive(Default)]
struct Attempt {
    /// Roads off the route that its schedule must track.
    tracked: Vec<usize>,
    /// How often it has run out of work.
    overruns: u32,
}

struct RouteFirst<'a> {
    instance: &'a Instance<'a>,
    routes: Routes<'a>,
    scheduler: Scheduler<'a>,
    tables: TourTables<'a>,
    improver: Improver<'a>,
    /// By bound; the newest first among equals, which finishes routes.
    open: BinaryHeap<(Reverse<u64>, u32)>,
    attempts: FxHashMap<u32, Attempt>,
    children: Vec<(Time, u32)>,
    /// By road, once a long search needs them.
    nearest_movers: Option<Vec<usize>>,
}

pub(super) fn search(
    instance: &Instance,
    earliest: &Earliest,
    sideline: &mut Sideline,
    best: &mut Incumbent,
) -> Result<(), Stopped> {
    if best.is_proven() {
        return Ok(());
    }
    sideline.consult(best)?;
    let _tables = instance.hold_tables(if instance.crew().len() > 1 {
        3 * instance.crew().len()
    } else {
        1
    })?;
    let from_starts = instance.movers[1..]
        .iter()
        .map(|mover| distances(instance, &mover.network.out, mover.start));
    let from_starts = &from_starts.collect::<Result<Vec<_>, _>>()?;
    let routes = Routes::new(instance, earliest, Bounds::new(instance, earliest, from_starts)?);
    RouteFirst {
        instance,
        open: BinaryHeap::from([(Reverse(routes.root_bound().sort_key()), ROOT)]),
        routes,
        scheduler: Scheduler { instance, earliest, from_starts },
        tables: TourTables::new(instance, earliest)?,
        improver: Improver::new(instance, earliest),
        attempts: FxHashMap::default(),
        children: Vec::new(),
        nearest_movers: None,
    }
    .run(sideline, best)
}

/// The bounds for a lone vehicle are tighter, so on a large map its search finds better plans sooner.
fn try_each_alone(
    instance: &Instance,
    from_starts: &[Vec<Time>],
    best: &mut Incumbent,
) -> Result<(), Stopped> {
    const MOST_TRIED: usize = 4;
    const WORK_PER_VERTEX: u64 = 60;
    let mut movers: Vec<usize> = instance.crew().collect();
    movers.sort_by_key(|&mover| {
        instance.movers[mover].ready + from_starts[mover - 1][instance.convoy().start as usize]
    });
    for mover in movers.into_iter().take(MOST_TRIED) {
        let mut narrower = best.clone();
        let outcome = instance.budget.within(
            FIRST_EFFORT + WORK_PER_VERTEX * instance.vertex_count as u64,
            || {
                let alone = instance.with_only(mover)?;
                let earliest = Earliest::new(&alone)?;
                search(&alone, &earliest, &mut Sideline::none(&alone, &earliest), &mut narrower)
            },
        );
        best.adopt(narrower);
        outcome?;
    }
    Ok(())
}

impl RouteFirst<'_> {
    fn run(&mut self, sideline: &mut Sideline, best: &mut Incumbent) -> Result<(), Stopped> {
        let budget = self.instance.budget;
        let mut memory = budget.hold(0)?;
        let (mut dives, mut sketches) = (Ration::default(), Ration::default());
        let mut polishing = Polishing::first_due_at(4 * budget.work() + FIRST_EFFORT);
        while let Some((Reverse(bound), node)) = self.open.pop() {
            let bound = Time::from_sort_key(bound);
            // Every plan not yet seen lies under this node or one with a higher bound.
            best.prove(bound);
            sideline.consult(best)?;
            if best.is_proven() {
                break;
            }
            if node != ROOT {
                self.routes.bounds.count_waiting()?;
            }
            if self.routes.is_complete(node) {
                sketches.run_if_due(budget, || self.sketch(node, best))?;
                self.schedule(node, bound, best)?;
            } else if !dives.run_if_due(budget, || self.dive(node, bound, best))? {
                self.branch(node, bound, best)?;
                self.keep_children();
            }
            if polishing.is_due(budget, best.cost) {
                self.polish(&mut polishing, best)?;
            }
            memory.cover_growing(self.bytes())?;
        }
        best.prove(Time::NEVER);
        Ok(())
    }

    fn bytes(&self) -> usize {
        let per_attempt = 4 * size_of::<(u32, Attempt)>();
        self.routes.len() * size_of::<Crossing>()
            + size_of_val(self.open.as_slice())
            + self.attempts.len() * per_attempt
    }

    fn polish(&mut self, polishing: &mut Polishing, best: &mut Incumbent) -> Result<(), Stopped> {
        let budget = self.instance.budget;
        if !polishing.has_had_a_turn() && self.instance.crew().len() > 1 {
            try_each_alone(self.instance, self.scheduler.from_starts, best)?;
        }
        let is_through = budget.within(budget.work() / 2, || self.improver.polish(best))?;
        polishing.end_turn(budget, is_through.then_some(best.cost));
        Ok(())
    }

    fn branch(&mut self, node: u32, bound: Time, best: &mut Incumbent) -> Result<(), Stopped> {
        best.labels_extended += 1;
        self.routes.branch(node, best, &mut self.children)?;
        for child in &mut self.children {
            child.0 = child.0.max(bound);
        }
        Ok(())
    }

    fn keep_children(&mut self) {
        self.open
            .extend(self.children.drain(..).map(|(bound, node)| (Reverse(bound.sort_key()), node)));
    }

    /// Follows the best child down to a complete route, for the sake of a good plan early on.
    fn dive(
        &mut self,
        mut node: u32,
        mut bound: Time,
        best: &mut Incumbent,
    ) -> Result<(), Stopped> {
        while !self.routes.is_complete(node) {
            self.branch(node, bound, best)?;
            let Some(place) = (0..self.children.len()).min_by_key(|&place| self.children[place].0)
            else {
                return Ok(());
            };
            (bound, node) = self.children.swap_remove(place);
            self.keep_children();
        }
        self.open.push((Reverse(bound.sort_key()), node));
        self.sketch(node, best)
    }

    fn sketch(&mut self, node: u32, best: &mut Incumbent) -> Result<(), Stopped> {
        let assisted =
            self.routes.select(node).iter().filter(|crossing| crossing.kind == Kind::Assisted);
        let roads: Vec<usize> = assisted.map(|crossing| crossing.road as usize).collect();
        self.improver.sketch(&roads, best)
    }

    /// Settles a complete route, or puts it back with a bound that is no lower.
    fn schedule(&mut self, node: u32, bound: Time, best: &mut Incumbent) -> Result<(), Stopped> {
        let mut attempt = self.attempts.remove(&node).unwrap_or_default();
        if !best.admits(bound) {
            return Ok(());
        }
        let mut list = Worklist::new(
            self.instance,
            self.routes.select(node),
            &attempt.tracked,
            &mut self.tables,
        )?;
        if self.instance.crew().len() > 1 && self.instance.budget.work() > LONG_SEARCH {
            let nearest = || nearest_movers(self.instance, self.scheduler.from_starts);
            let nearest = self.nearest_movers.get_or_insert_with(nearest);
            if best.admits(list.bound(&list.root()).0) {
                list.count_approaches(nearest)?;
            }
        }
        let raised =
            match self.scheduler.schedule(&list, best, FIRST_EFFORT << attempt.overruns.min(40))? {
                Outcome::Beaten => return Ok(()),
                Outcome::Unfinished(raised) => {
                    if attempt.overruns == 0 {
                        self.sketch(node, best)?;
                    }
                    attempt.overruns += 1;
                    raised
                }
                Outcome::Found(raised, mut walks) => {
                    let untracked = self.untracked_roads(&list, &walks);
                    walks[CONVOY] = self.routes.walk(node)?;
                    // With every road tracked, the schedule's cost is its real one.
                    if !raised.beats(best.offer(self.instance, walks)) || untracked.is_empty() {
                        return Ok(());
                    }
                    attempt.tracked.extend(untracked);
                    raised
                }
            };
        self.attempts.insert(node, attempt);
        self.open.push((Reverse(raised.max(bound).sort_key()), node));
        Ok(())
    }

    fn untracked_roads(&self, list: &Worklist, walks: &[Walk]) -> Vec<usize> {
        let mut roads = Vec::new();
        for (mover, walk) in self.instance.movers.iter().zip(walks) {
            let froms = std::iter::once(mover.start).chain(walk.iter().map(|step| step.to));
            let crossed = froms
                .zip(walk)
                .filter_map(|(from, step)| mover.network.out.between(from, step.to)?.impeded());
            roads.extend(crossed.filter(|&road| list.job_on(road as u32).is_none()));
        }
        roads.sort_unstable();
        roads.dedup();
        roads
    }
}
