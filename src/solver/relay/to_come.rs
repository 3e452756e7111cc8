//! The least that the rest of a relaxed relay costs, and what each vehicle's approach is charged.

use super::ground::Ground;
use crate::model::Time;
use crate::solver::shared::budget::{Held, Stopped};
use crate::solver::shared::instance::Instance;
use crate::solver::shared::paths::{Table, least_costs};

/// A set of movers, one bit each.
pub(super) type Team = u32;

/// By mover and vertex: the least cost of driving there. Empty for movers outside the team.
///
/// Safe: vehicles may share the repairs on their ways, so each road is charged to one alone,
/// the nearest of the team. The roads at the edge of the convoy's home are charged to the route.
pub(super) fn approaches(
    instance: &Instance,
    ground: &Ground,
    team: Team,
    payers: &[usize],
) -> Result<Vec<Vec<Time>>, Stopped> {
    let approach = |mover: usize| {
        if team >> mover & 1 == 0 {
            return Ok(Vec::new());
        }
        driving_costs(instance, ground, mover, |road| payers[road] == mover)
    };
    (0..instance.movers.len()).map(approach).collect()
}

fn driving_costs(
    instance: &Instance,
    ground: &Ground,
    mover: usize,
    pays: impl Fn(usize) -> bool,
) -> Result<Vec<Time>, Stopped> {
    let me = &instance.movers[mover];
    least_costs(instance, &me.network.out, me.start, |vertex, arc| {
        let charged = arc.impeded().filter(|&road| {
            !instance.underway[road].is_finite()
                && ground.is_home(vertex) == ground.is_home(arc.to)
                && (pays(road) || !ground.price[road].is_finite())
        });
        instance.weigh(arc.travel) + charged.map_or(Time::ZERO, |road| ground.price[road])
    })
}

/// Safe: a stretch is driven at least once, by a vehicle that joins it. Here any vehicle repairs
/// any kind, and may be used again.
pub(super) struct ToCome<'a> {
    vertex_count: usize,
    /// By vertex: outside a stretch; in one that a vehicle has joined; then for each service
    /// vehicle, in a stretch that it has yet to join.
    costs: Vec<Time>,
    /// By mover and road: how far the road is.
    distance: Vec<Vec<Time>>,
    /// With the roads shared among the whole crew, which charges each vehicle least.
    pub approaches: Vec<Vec<Time>>,
    _memory: Held<'a>,
}

const IDLE: usize = 0;
const JOINED: usize = 1;

impl<'a> ToCome<'a> {
    pub fn new(instance: &Instance<'a>, ground: &Ground) -> Result<Self, Stopped> {
        let crew = instance.crew().len();
        let mut to_come = Self {
            _memory: instance.hold_tables(2 + 5 * crew)?,
            vertex_count: instance.vertex_count,
            costs: Vec::new(),
            distance: vec![Vec::new(); 1 + crew],
            approaches: Vec::new(),
        };
        for mover in instance.crew().filter(|_| crew > 1) {
            let costs = driving_costs(instance, ground, mover, |_| true)?;
            let ends = instance.problem.impediments().iter().map(|i| [i.from, i.to]);
            to_come.distance[mover] =
                ends.map(|[a, b]| costs[a.index()].min(costs[b.index()])).collect();
        }
        let all = (1 << instance.movers.len()) - 2;
        to_come.approaches = approaches(instance, ground, all, &to_come.payers(instance, all))?;
        to_come.costs = to_come.search_back(instance, ground, Time::ZERO)?;
        Ok(to_come)
    }

    /// By road: the member of the team that is nearest.
    pub fn payers(&self, instance: &Instance, team: Team) -> Vec<usize> {
        let members = || instance.crew().filter(|&mover| team >> mover & 1 == 1);
        let nearest = |road| members().min_by_key(|&mover| self.distance[mover].get(road));
        (0..instance.road_count()).map(|road| nearest(road).unwrap_or(0)).collect()
    }

    /// No plan in which the convoy makes a repair costs less.
    ///
    /// Safe: each such repair costs at least a certain extra beyond its price. That is taken off
    /// every one on the route, and added once.
    pub fn with_own_repair(&self, instance: &Instance, ground: &Ground) -> Result<Time, Stopped> {
        let (convoy, extra) = (instance.convoy(), ground.least_own_extra);
        if !extra.is_finite() {
            return Ok(Time::NEVER);
        }
        let _tables = instance.hold_tables(2 + instance.crew().len())?;
        let costs = self.search_back(instance, ground, extra)?;
        Ok(convoy.ready + costs[IDLE * self.vertex_count + convoy.start as usize] + extra)
    }

    fn search_back(
        &self,
        instance: &Instance,
        ground: &Ground,
        off_own_repairs: Time,
    ) -> Result<Vec<Time>, Stopped> {
        let count = self.vertex_count;
        let node = |layer: usize, vertex: u32| (layer * count) as u32 + vertex;
        let quickest = instance.crew().map(|mover| ground.pace[mover]).fold(f64::MAX, f64::min);
        let paces = [0.0, quickest].into_iter().chain(ground.pace[1..].iter().copied());
        let rates: Vec<f64> = paces.map(|pace| 1.0 + instance.weight * pace).collect();
        let mut table = Table::new(rates.len() * count);
        table.offer(node(IDLE, instance.goal), Time::ZERO);
        while let Some((cost, settled)) = table.settle(instance.budget)? {
            let (layer, vertex) = (settled as usize / count, settled % count as u32);
            match layer {
                IDLE => drop(table.offer(node(JOINED, vertex), cost)),
                JOINED => {
                    for mover in instance.crew() {
                        let approach = self.approaches[mover][vertex as usize];
                        table.offer(node(JOINED + mover, vertex), cost + approach);
                    }
                }
                _ => drop(table.offer(node(IDLE, vertex), cost)),
            }
            for arc in ground.of(vertex) {
                let price = match ground.to_pay(arc.to, vertex, arc.road) {
                    None => Time::ZERO,
                    Some(road) if layer != IDLE => ground.price[road],
                    Some(road) => instance.convoy().delay[road] - off_own_repairs,
                };
                table.offer(node(layer, arc.to), cost + arc.travel.scaled(rates[layer]) + price);
            }
        }
        Ok(table.times)
    }

    pub fn idle(&self, vertex: u32) -> Time {
        self.costs[IDLE * self.vertex_count + vertex as usize]
    }

    pub fn joined(&self, vertex: u32) -> Time {
        self.costs[JOINED * self.vertex_count + vertex as usize]
    }

    pub fn awaiting(&self, mover: usize, vertex: u32) -> Time {
        self.costs[(JOINED + mover) * self.vertex_count + vertex as usize]
    }
}
