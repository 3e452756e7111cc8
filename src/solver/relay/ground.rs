//! The map as the relay bounds see it: every lane two-way, with one length for all vehicles.

use crate::model::Time;
use crate::solver::shared::budget::{Held, Stopped};
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::{Instance, Mover};
use crate::solver::shared::network::{Arc, CLEAR};
use crate::solver::shared::paths::Table;

pub(super) struct Ground<'a> {
    first: Vec<u32>,
    /// Each `travel` is a length, in the convoy's seconds. A road under repair counts as clear.
    arcs: Vec<Arc>,
    /// By mover: it takes at least this many times the length.
    pub pace: Vec<f64>,
    /// By road: a service vehicle's delay.
    pub delay: Vec<Time>,
    /// By road: the least that anybody's repair adds to the cost.
    pub price: Vec<Time>,
    /// The least that a repair by the convoy costs beyond its price.
    pub least_own_extra: Time,
    /// By vertex of the convoy's *home*, which is all that it reaches without a repair: its
    /// earliest arrival without leaving home or making a repair.
    pub at_home: Vec<Time>,
    _memory: Held<'a>,
}

impl<'a> Ground<'a> {
    pub fn new(instance: &Instance<'a>, earliest: &Earliest) -> Result<Self, Stopped> {
        let convoy = instance.convoy();
        let memory = instance.budget.hold(2 * convoy.network.bytes())?;
        let delay: Vec<_> =
            (0..instance.road_count()).map(|road| instance.least_service_delay(road)).collect();
        let both = || delay.iter().zip(&convoy.delay);
        let price: Vec<_> = both().map(|(&delay, &own)| instance.weigh(delay).min(own)).collect();
        let own = convoy.delay.iter().zip(&price).filter(|(own, _)| own.is_finite());
        let least_own_extra = own.map(|(&own, &price)| own - price).min().unwrap_or(Time::NEVER);
        let mut ground = Self {
            first: vec![0],
            arcs: Vec::new(),
            pace: Vec::new(),
            delay,
            price,
            least_own_extra,
            at_home: at_home(instance, earliest)?,
            _memory: memory,
        };
        ground.lay_lanes(instance, earliest)?;
        for (index, mover) in instance.movers.iter().enumerate() {
            let twin = ground.pace.get(mover.class).copied();
            let pace = twin.map_or_else(|| ground.least_pace(instance, index), Ok)?;
            ground.pace.push(pace);
        }
        Ok(ground)
    }

    pub fn of(&self, vertex: u32) -> &[Arc] {
        &self.arcs[self.first[vertex as usize] as usize..self.first[vertex as usize + 1] as usize]
    }

    pub fn is_home(&self, vertex: u32) -> bool {
        self.at_home[vertex as usize].is_finite()
    }

    /// The road that a route must pay for on this step. A step back home may cross the road by
    /// which the convoy left, and that is paid already.
    pub fn to_pay(&self, from: u32, to: u32, road: u32) -> Option<usize> {
        (road != CLEAR && (self.is_home(from) || !self.is_home(to))).then_some(road as usize)
    }

    fn lay_lanes(&mut self, instance: &Instance, earliest: &Earliest) -> Result<(), Stopped> {
        let fastest = &instance.movers[instance.fastest()].network;
        let stretch = convoy_per_service_second(instance);
        let mut around: Vec<Arc> = Vec::new();
        for vertex in 0..instance.vertex_count as u32 {
            instance.budget.spend(1)?;
            around.extend(instance.convoy().network.around(vertex));
            let scaled = |arc: &Arc| Arc { travel: arc.travel.scaled(stretch), ..*arc };
            around.extend(fastest.around(vertex).map(scaled));
            around.sort_unstable_by_key(|arc| (arc.to, arc.travel));
            around.dedup_by_key(|arc| arc.to);
            for mut arc in around.drain(..) {
                match arc.impeded() {
                    Some(road) if !earliest.free()[road].is_finite() => continue,
                    Some(road) if instance.underway[road].is_finite() => arc.road = CLEAR,
                    _ => {}
                }
                self.arcs.push(arc);
            }
            self.first.push(self.arcs.len() as u32);
        }
        Ok(())
    }

    fn least_pace(&self, instance: &Instance, mover: usize) -> Result<f64, Stopped> {
        let mut least = f64::INFINITY;
        instance.budget.spend(instance.vertex_count / 4)?;
        for vertex in 0..instance.vertex_count as u32 {
            for lane in self.of(vertex).iter().filter(|lane| lane.travel > Time::ZERO) {
                if let Some(arc) = instance.movers[mover].network.out.between(vertex, lane.to) {
                    least = least.min(arc.travel.seconds() / lane.travel.seconds());
                }
            }
        }
        Ok(if least.is_finite() { least } else { 1.0 })
    }
}

/// Any factor is safe. The usual one loses least, and nothing where the times are in proportion.
fn convoy_per_service_second(instance: &Instance) -> f64 {
    const SAMPLES: usize = 64;
    let fastest = &instance.movers[instance.fastest()].network;
    let sampled =
        (0..instance.vertex_count as u32).step_by(instance.vertex_count.div_ceil(SAMPLES));
    let mut ratios: Vec<f64> = sampled
        .flat_map(|vertex| {
            instance.convoy().network.out.of(vertex).iter().map(move |a| (vertex, a))
        })
        .filter_map(|(vertex, arc)| {
            Some(arc.travel.seconds() / fastest.out.between(vertex, arc.to)?.travel.seconds())
        })
        .filter(|ratio| ratio.is_normal())
        .collect();
    ratios.sort_unstable_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).copied().unwrap_or(1.0)
}

fn at_home(instance: &Instance, earliest: &Earliest) -> Result<Vec<Time>, Stopped> {
    let convoy = instance.convoy();
    let arrivals = |free_at: &dyn Fn(usize, u32) -> Time| {
        let mut table = Table::new(instance.vertex_count);
        table.offer(convoy.start, convoy.ready);
        while let Some((now, vertex)) = table.settle(instance.budget)? {
            for arc in convoy.network.out.of(vertex) {
                let free_at = arc.impeded().map_or(Time::ZERO, |road| free_at(road, arc.to));
                table.offer(arc.to, Mover::waiting(arc, now, free_at));
            }
        }
        Ok(table.times)
    };
    let unaided = arrivals(&|road, _| instance.underway[road])?;
    // A repair between two vertices of home can open a short cut.
    arrivals(&|road, to| {
        if unaided[to as usize].is_finite() { earliest.free()[road] } else { Time::NEVER }
    })
}
