//! Good plans without proof: a first guess, and a local search over who repairs what.

mod dispatch;

pub(super) use dispatch::Dispatcher;

use crate::model::{Route, Time};
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{CONVOY, Instance};
use crate::solver::shared::paths::PathSearch;

/// Who repairs which of the roads on the convoy's route.
#[derive(Clone)]
struct Rota {
    /// In the convoy's order.
    roads: Vec<usize>,
    /// For each, a service vehicle, or [`CONVOY`] to leave it.
    owners: Vec<usize>,
    /// By mover: it joins the route at this place in `roads`, works back, and then on ahead.
    joins: Vec<usize>,
}

impl Rota {
    fn repairs(&self) -> Vec<(usize, usize)> {
        let mut repairs = Vec::with_capacity(self.roads.len());
        for (mover, &join) in self.joins.iter().enumerate().skip(1) {
            let order = (0..=join).rev().chain(join + 1..self.roads.len());
            repairs
                .extend(order.filter(|&i| self.owners[i] == mover).map(|i| (mover, self.roads[i])));
        }
        repairs
    }

    fn joining(&self, mover: usize, join: usize) -> Self {
        let mut rota = self.clone();
        rota.joins[mover] = join;
        rota
    }
}

pub(super) struct Improver<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    dispatcher: Dispatcher<'a>,
}

impl<'a> Improver<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Self {
        Self { instance, earliest, dispatcher: Dispatcher::new(instance, Some(earliest)) }
    }

    /// Plans for the route that is best if service vehicles need no time to reach their work.
    pub fn first_guess(&mut self, best: &mut Incumbent) -> Result<(), Stopped> {
        let instance = self.instance;
        let convoy = instance.convoy();
        let alone = |road: usize| {
            if instance.underway[road].is_finite() { Time::ZERO } else { convoy.delay[road] }
        };
        let assisted = |road: usize| {
            let delays = instance.crew().map(|mover| instance.movers[mover].delay[road]);
            let least = delays.min().filter(|_| self.earliest.serviced[road].is_finite());
            instance.weigh(least.unwrap_or(Time::NEVER))
        };
        let mut search = PathSearch::new(instance);
        search.restart(convoy.start, convoy.ready);
        while let Some((cost, vertex)) = search.settle(instance.budget)? {
            if vertex != instance.goal {
                for arc in convoy.network.out.of(vertex) {
                    let repair =
                        arc.impeded().map_or(Time::ZERO, |road| alone(road).min(assisted(road)));
                    search.offer(
                        vertex,
                        arc.to,
                        cost + arc.travel + repair,
                        instance.clear_to_goal[arc.to as usize],
                    );
                }
                continue;
            }
            // Safe: somebody pays at least the cheaper delay for each impeded road of the route.
            best.prove(cost);
            let path = search.path_to(vertex);
            let legs = std::iter::once(&convoy.start).chain(&path).zip(&path);
            let roads =
                legs.filter_map(|(&from, &to)| convoy.network.out.between(from, to)?.impeded());
            let roads: Vec<usize> = roads.filter(|&road| assisted(road) < alone(road)).collect();
            return self.sketch(&roads, best);
        }
        best.prove(Time::NEVER);
        Ok(())
    }

    /// Tries a few ways to have these roads repaired.
    pub fn sketch(&mut self, roads: &[usize], best: &mut Incumbent) -> Result<(), Stopped> {
        if roads.is_empty() {
            return self.cost_of(&[], best).map(drop);
        }
        let instance = self.instance;
        let soonest = |road| {
            instance.crew().min_by_key(|&mover| self.repaired_by(mover, road)).unwrap_or(CONVOY)
        };
        let nearest: Vec<usize> = roads.iter().map(|&road| soonest(road)).collect();
        let lead = nearest[0];
        let lead_does_all = roads.iter().zip(&nearest);
        let lead_does_all =
            lead_does_all.map(
                |(&road, &other)| {
                    if self.repaired_by(lead, road).is_finite() { lead } else { other }
                },
            );
        let mut choices = vec![lead_does_all.collect(), nearest];
        choices.dedup();
        let movers = instance.movers.len();
        for owners in choices {
            let mut rota = Rota { roads: roads.to_vec(), owners, joins: Vec::new() };
            let nearest = (0..movers).map(|mover| self.nearest_place(&rota, mover)).collect();
            let mut all_joins = vec![vec![0; movers], nearest, vec![roads.len() - 1; movers]];
            all_joins.dedup();
            for joins in all_joins {
                if best.is_proven() {
                    break;
                }
                rota.joins = joins;
                self.cost_of(&rota.repairs(), best)?;
            }
        }
        Ok(())
    }

    /// Changes the best plan's rota step by step while that helps.
    pub fn polish(&mut self, best: &mut Incumbent) -> Result<(), Stopped> {
        while let Some(mut rota) = self.rota_of(best) {
            let before = best.cost;
            let mut cost = self.cost_of(&rota.repairs(), best)?;
            for change in self.changes(&rota) {
                for changed in self.apply(&rota, change) {
                    if best.is_proven() {
                        return Ok(());
                    }
                    let changed_cost = self.cost_of(&changed.repairs(), best)?;
                    if changed_cost.beats(cost) {
                        (rota, cost) = (changed, changed_cost);
                    }
                }
            }
            if best.cost >= before {
                break;
            }
        }
        Ok(())
    }

    /// The likeliest gains first.
    fn changes(&self, rota: &Rota) -> impl Iterator<Item = Change> + use<> {
        let (count, movers) = (rota.roads.len(), self.instance.movers.len());
        // With one service vehicle, handing roads to it only undoes a change.
        let takers = if movers > 2 { 0..movers } else { 0..1 };
        let hand_overs = move |range: fn(usize, usize) -> (usize, usize)| {
            takers
                .clone()
                .flat_map(move |to| (0..count).map(move |i| Change::HandOver(to, range(i, count))))
        };
        hand_overs(|i, _| (0, i + 1))
            .chain((0..count).map(Change::Join))
            .chain(hand_overs(|i, count| (count - 1 - i, count)))
            .chain(hand_overs(|i, _| (i, i + 1)))
    }

    fn apply(&self, rota: &Rota, change: Change) -> Vec<Rota> {
        match change {
            Change::Join(place) if rota.owners[place] == CONVOY => Vec::new(),
            Change::Join(place) => vec![rota.joining(rota.owners[place], place)],
            Change::HandOver(to, (begin, end)) => {
                let mut changed = rota.clone();
                for place in begin..end {
                    if to == CONVOY || self.repaired_by(to, rota.roads[place]).is_finite() {
                        changed.owners[place] = to;
                    }
                }
                if changed.owners == rota.owners {
                    return Vec::new();
                }
                let nearest = self.nearest_place(&changed, to);
                let rejoined = (nearest != changed.joins[to]).then(|| changed.joining(to, nearest));
                std::iter::once(changed).chain(rejoined).collect()
            }
        }
    }

    fn rota_of(&self, best: &Incumbent) -> Option<Rota> {
        let instance = self.instance;
        let crossings = |mover: usize| {
            let legs =
                best.routes.get(instance.movers[mover].vehicle).into_iter().flat_map(Route::legs);
            legs.filter_map(|(from, to)| {
                Some((instance.problem.impediment_index(from.vertex, to.vertex)?, to.repairs))
            })
        };
        let roads: Vec<usize> = crossings(CONVOY).map(|(road, _)| road).collect();
        let places: rustc_hash::FxHashMap<usize, usize> = roads.iter().copied().zip(0..).collect();
        let (mut owners, mut joins) = (vec![CONVOY; roads.len()], vec![0; instance.movers.len()]);
        for mover in instance.crew() {
            let mine = crossings(mover)
                .filter(|&(_, repairs)| repairs)
                .filter_map(|(road, _)| places.get(&road));
            for (nth, &place) in mine.enumerate() {
                owners[place] = mover;
                if nth == 0 {
                    joins[mover] = place;
                }
            }
        }
        (!roads.is_empty()).then_some(Rota { roads, owners, joins })
    }

    fn nearest_place(&self, rota: &Rota, mover: usize) -> usize {
        let mine =
            (0..rota.roads.len()).filter(|&place| mover != CONVOY && rota.owners[place] == mover);
        mine.min_by_key(|&place| self.repaired_by(mover, rota.roads[place])).unwrap_or(0)
    }

    fn repaired_by(&self, mover: usize, road: usize) -> Time {
        self.earliest.repaired_by(self.instance, mover, road)
    }

    /// Offers the plan with these (mover, road) repairs.
    pub fn cost_of(
        &mut self,
        repairs: &[(usize, usize)],
        best: &mut Incumbent,
    ) -> Result<Time, Stopped> {
        let Some(walks) = self.dispatcher.plan(repairs)? else { return Ok(Time::NEVER) };
        Ok(best.offer(self.instance, walks))
    }
}

#[derive(Clone, Copy)]
enum Change {
    /// The owner of the road at this place joins the route there.
    Join(usize),
    /// A mover takes the roads in a range of places.
    HandOver(usize, (usize, usize)),
}
