//! The least that it costs to have some roads repaired.

use std::sync::Arc;

use super::scope::Scope;
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::aisles::Distances;
use crate::solver::traffic::bounds::repair_price;
use crate::solver::traffic::scene::Scene;

/// The table of orders doubles with each road, so further ones are only priced.
const MAX_TOURED: usize = 9;

/// A road of the tour, by its place there, in a set.
pub(super) type TourRoads = u32;

/// One service vehicle's repair of one road, from one end.
pub(super) struct RepairWay {
    pub place: usize,
    /// The vehicle's place in the scope.
    pub seat: usize,
    pub approach: Arc<Distances>,
    pub work: Time,
    to: u32,
}

pub(super) struct Tour {
    pub roads: Vec<usize>,
    pub ways: Vec<RepairWay>,
    /// Those that no convoy can repair.
    pub for_service: TourRoads,
    /// By place: the least that a convoy pays to repair it.
    pub by_convoy: Vec<Time>,
    weight: f64,
    /// By place: the least price of the repair, without and with the drive along the road.
    prices: Vec<[Time; 2]>,
    /// For a lone service vehicle. By set: what the convoys pay to repair it all.
    unserved: Vec<Time>,
    /// By set and then by way: the least cost of the set after that way.
    after: Vec<Time>,
    toured: TourRoads,
}

impl Tour {
    /// Roads past the width of a set are left out, which only lowers the bound.
    pub fn new(
        scene: &Scene,
        scope: &Scope,
        roads: &[u32],
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let roads: Vec<usize> =
            roads.iter().take(TourRoads::BITS as usize).map(|&it| it as usize).collect();
        let mut ways = Vec::new();
        for (place, &road) in roads.iter().enumerate() {
            for (seat, mover) in scope.movers(scene).enumerate().filter(|(_, it)| it.serves()) {
                for (from, link) in
                    scene.ways(road).filter(|way| mover.repairing(way.1, road).is_finite())
                {
                    let approach = scene.distances(mover, from, budget)?;
                    ways.push(RepairWay {
                        place,
                        seat,
                        approach,
                        work: mover.repairing(link, road),
                        to: link.to,
                    });
                }
            }
        }
        let price = |&road| {
            [false, true].map(|travel| repair_price(scene, road, scope.movers(scene), travel))
        };
        let convoys = scope.movers(scene).filter(|mover| !mover.serves());
        let by_convoy: Vec<Time> =
            roads.iter().map(|&it| repair_price(scene, it, convoys.clone(), false)).collect();
        let hard = by_convoy.iter().enumerate().filter(|(_, price)| !price.is_finite());
        let mut tour = Self {
            for_service: hard.map(|(place, _)| 1 << place).sum(),
            weight: scene.problem.service_weight(),
            prices: roads.iter().map(price).collect(),
            unserved: Vec::new(),
            after: Vec::new(),
            toured: 0,
            roads,
            ways,
            by_convoy,
        };
        if Self::is_lone(scene, scope) {
            tour.tabulate();
            budget.spend(tour.after.len() * tour.ways.len() / 128)?;
        }
        Ok(tour)
    }

    /// Whether the bound follows one service vehicle from road to road.
    pub fn is_lone(scene: &Scene, scope: &Scope) -> bool {
        scope.movers(scene).filter(|mover| mover.serves()).count() == 1
    }

    pub fn all(&self) -> TourRoads {
        ((1_u64 << self.roads.len()) - 1) as TourRoads
    }

    fn tabulate(&mut self) {
        let by_convoy = &self.by_convoy[..self.by_convoy.len().min(MAX_TOURED)];
        self.toured = (1 << by_convoy.len()) - 1;
        let ways = &self.ways[..self.ways.partition_point(|way| way.place < by_convoy.len())];
        let step = |from: &RepairWay, to: &RepairWay| {
            (to.approach.from(from.to) + to.work).scaled(self.weight)
        };
        let steps: Vec<Time> =
            ways.iter().flat_map(|to| ways.iter().map(move |from| step(from, to))).collect();
        for set in 0..=self.toured as usize {
            let alone = places(set as TourRoads).map(|place| by_convoy[place]).sum();
            self.unserved.push(alone);
            self.after.extend(ways.iter().map(|_| alone));
            for (next, way) in ways.iter().enumerate().filter(|(_, way)| set >> way.place & 1 == 1)
            {
                let rest = self.after[(set ^ 1 << way.place) * ways.len() + next];
                let here = self.after[set * ways.len()..].iter_mut();
                for (least, &step) in here.zip(&steps[next * ways.len()..]) {
                    *least = (*least).min(step + rest);
                }
            }
        }
    }

    /// `position` gives the vertex of each vehicle of the scope.
    ///
    /// Safe: each road is repaired by a convoy, which pays its delay, or by a service vehicle. A
    /// lone one drives to its roads in some order, no faster than on an unimpeded site. Of several,
    /// one at least drives to the remotest road.
    pub fn cost(&self, left: TourRoads, position: impl Fn(usize) -> u32) -> Time {
        let priced = |roads, travel| {
            places(roads).map(|place| self.prices[place][usize::from(travel)]).sum::<Time>()
        };
        if self.unserved.is_empty() {
            let approach = |place| {
                let ways = self.ways.iter().filter(|way| way.place == place);
                ways.map(|way| way.approach.from(position(way.seat))).fold(Time::NEVER, Time::min)
            };
            let remotest =
                places(left & self.for_service).map(approach).fold(Time::ZERO, Time::max);
            return priced(left, true).max(priced(left, false) + remotest.scaled(self.weight));
        }
        let (set, count) = ((left & self.toured) as usize, self.after.len() / self.unserved.len());
        let mut least = self.unserved[set];
        for (index, way) in
            self.ways[..count].iter().enumerate().filter(|(_, way)| set >> way.place & 1 == 1)
        {
            let first = (way.approach.from(position(way.seat)) + way.work).scaled(self.weight);
            least = least.min(first + self.after[(set ^ 1 << way.place) * count + index]);
        }
        least + priced(left & !self.toured, false)
    }
}

pub(super) fn places(mut roads: TourRoads) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (roads != 0).then(|| roads.trailing_zeros() as usize)?;
        roads &= roads - 1;
        Some(place)
    })
}
