//! What a joint state must still cost, when it is known which impeded roads the convoys take.

use super::scope::Scope;
use super::state::{NONE, Seat};
use super::tour::{Tour, TourRoads, places};
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::bounds::costs_to;
use crate::solver::traffic::scene::Scene;

struct Heading {
    seat: usize,
    goal: u32,
    /// By vertex.
    to_goal: Vec<Time>,
    /// By place in the tour: the least time from entering that road to the goal.
    beyond: Vec<Time>,
    /// In single file, by first leg: the least time to the goal, and the repair that it makes itself.
    departures: Option<Vec<(Time, TourRoads)>>,
}

pub(super) struct Estimator {
    /// The roads in need of a repair that the convoys cross, all and only; `None` for any.
    taken: Option<Vec<u32>>,
    headings: Vec<Heading>,
    tour: Tour,
}

impl Estimator {
    pub fn new(
        scene: &Scene,
        scope: &Scope,
        taken: Option<&[u32]>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let tour = Tour::new(scene, scope, taken.unwrap_or_default(), budget)?;
        let mut estimator = Self { taken: taken.map(<[u32]>::to_vec), headings: Vec::new(), tour };
        for (seat, mover) in scope.movers(scene).enumerate() {
            let Some(goal) = mover.goal() else { continue };
            let is_open =
                |road: usize| scene.soonest[road].is_finite() && estimator.admits(scope, road);
            let price = |road| if is_open(road) { Time::ZERO } else { Time::NEVER };
            let to_goal = costs_to(scene, mover, goal, price, budget)?;
            let beyond = |&road: &usize| {
                let times = scene
                    .ways(road)
                    .map(|(_, link)| mover.pace.travel(link) + to_goal[link.to as usize]);
                times.fold(Time::NEVER, Time::min)
            };
            let beyond = estimator.tour.roads.iter().map(beyond).collect();
            let departure = |(link, takes, road): (Link, Time, Option<usize>)| {
                let own = road.map_or(0, |road| !estimator.without(TourRoads::MAX, road));
                road.is_none_or(|road| estimator.admits(scope, road))
                    .then(|| (takes + to_goal[link.to as usize], own))
            };
            let departures =
                scene.first_legs(mover, &scope.free_at).filter_map(departure).collect();
            let leaves = scene.aisles.is_single_file() && mover.start != goal;
            estimator.headings.push(Heading {
                seat,
                goal,
                to_goal,
                beyond,
                departures: leaves.then_some(departures),
            });
        }
        Ok(estimator)
    }

    /// Whether a convoy may take an impeded road.
    pub fn admits(&self, scope: &Scope, road: usize) -> bool {
        !scope.needs_repair(road)
            || self.taken.as_ref().is_none_or(|it| it.binary_search(&(road as u32)).is_ok())
    }

    pub fn all_repairs(&self) -> TourRoads {
        self.tour.all()
    }

    /// The repairs that are left once this road's has begun.
    pub fn without(&self, left: TourRoads, road: usize) -> TourRoads {
        self.tour.roads.iter().position(|&it| it == road).map_or(left, |place| left & !(1 << place))
    }

    /// The least sum of the arrivals and of the service cost still to come; and, to break ties,
    /// how much of that lies ahead. No vehicle leaves before `now`.
    ///
    /// Safe: a convoy is no faster than on an empty site. One that has not moved takes one of its
    /// first legs, so the least over those holds.
    pub fn estimate(&self, now: Time, seats: &[Seat], left: TourRoads) -> (Time, Time) {
        let mut unmoved = self.headings.iter().filter(|heading| seats[heading.seat].edge == NONE);
        let Some((seat, departures)) =
            unmoved.find_map(|it| Some((it.seat, it.departures.as_ref()?)))
        else {
            return self.estimate_with(now, seats, left, None);
        };
        let each = departures
            .iter()
            .map(|&(time, own)| self.estimate_with(now, seats, left & !own, Some((seat, time))));
        each.min().unwrap_or((Time::NEVER, Time::NEVER))
    }

    /// `departure` is a convoy whose time to its goal is known better than by its vertex.
    fn estimate_with(
        &self,
        now: Time,
        seats: &[Seat],
        left: TourRoads,
        departure: Option<(usize, Time)>,
    ) -> (Time, Time) {
        let arrival = |heading: &Heading| match (seats[heading.seat], departure) {
            (seat, Some((convoy, time))) if convoy == heading.seat => seat.arrive.max(now) + time,
            (seat, _) if seat.vertex == heading.goal => seat.arrive,
            (seat, _) => seat.arrive.max(now) + heading.to_goal[seat.vertex as usize],
        };
        let arrivals: Time = self.headings.iter().map(arrival).sum();
        let ahead: Time =
            self.headings.iter().map(|it| it.to_goal[seats[it.seat].vertex as usize]).sum();
        if left == 0 || !arrivals.is_finite() {
            return (arrivals, ahead);
        }
        let position = |seat: usize| seats[seat].vertex;
        let repairs = self.tour.cost(left, position);
        // Safe: some convoy has yet to cross each road that is left, and only after its repair.
        let lateness = |place: usize| {
            let ways = self.tour.ways.iter().filter(|way| way.place == place);
            let ends = ways.map(|way| {
                seats[way.seat].arrive.max(now) + way.approach.from(position(way.seat)) + way.work
            });
            let free_at = ends.fold(Time::NEVER, Time::min);
            self.headings
                .iter()
                .map(|it| free_at + it.beyond[place] - arrival(it))
                .fold(Time::NEVER, Time::min)
        };
        let late = |roads| places(roads).map(lateness).fold(Time::ZERO, Time::max);
        let (for_service, all_late) = (left & self.tour.for_service, late(left));
        let mut waiting = all_late + repairs;
        if all_late > Time::ZERO && for_service != left {
            // Or a convoy repairs one itself. That can fill its wait, so the two are not added.
            let own = |place: usize| {
                self.tour.by_convoy[place] + self.tour.cost(left ^ 1 << place, position)
            };
            let with_own = places(left & !for_service).map(own).fold(Time::NEVER, Time::min);
            waiting = waiting
                .min(with_own.max(late(for_service) + self.tour.cost(for_service, position)));
        }
        (arrivals + repairs.max(waiting), ahead + repairs)
    }

    pub fn bytes(&self) -> usize {
        self.headings.iter().map(|heading| size_of_val(&*heading.to_goal)).sum()
    }
}
