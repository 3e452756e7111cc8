//! Who holds each resource when.

use crate::model::{Route, Time};
use crate::solver::traffic::aisles::{Aisles, Resource};
use crate::solver::traffic::scene::Scene;

/// Marks a hold as a claim, which stays whatever route its vehicle gets.
const CLAIMED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Hold {
    since: Time,
    until: Time,
    vehicle: u32,
}

/// By resource, in the order of time.
#[derive(Clone)]
pub(crate) struct Holds(Vec<Vec<Hold>>);

/// What a route holds, from when and until when. It holds its last vertex until `end`.
pub(crate) fn spans<'a>(
    aisles: &'a Aisles,
    route: &'a Route,
    end: Time,
) -> impl Iterator<Item = (Resource, Time, Time)> + 'a {
    let waypoints = &route.waypoints;
    waypoints.iter().enumerate().flat_map(move |(index, here)| {
        let since = index.checked_sub(1).map_or(Time::ZERO, |last| waypoints[last].depart);
        let until = waypoints.get(index + 1).map_or(end, |next| next.arrive);
        let along = here.edge.map_or(&[][..], |edge| aisles.along(edge.0));
        let leg = along.iter().map(move |&resource| (resource, since, here.arrive));
        leg.chain(
            aisles.of_vertex(here.vertex).iter().map(move |&resource| (resource, since, until)),
        )
    })
}

impl Holds {
    pub fn new(scene: &Scene) -> Self {
        let mut holds = vec![Vec::new(); scene.aisles.resource_count()];
        for claim in &scene.claims {
            let vehicle = claim.vehicle as u32 | CLAIMED;
            holds[claim.resource as usize].push(Hold {
                since: Time::ZERO,
                until: claim.until,
                vehicle,
            });
        }
        Self(holds)
    }

    pub(super) fn add(&mut self, aisles: &Aisles, vehicle: usize, route: &Route, end: Time) {
        let vehicle = vehicle as u32;
        spans(aisles, route, end).for_each(|(resource, since, until)| {
            let holds = &mut self.0[resource as usize];
            let place = holds.partition_point(|hold| hold.since <= since);
            match holds[..place].last_mut() {
                // A zone is held over several vertices in a row.
                Some(last) if last.vehicle == vehicle && last.until >= since => {
                    last.until = last.until.max(until);
                }
                _ => holds.insert(place, Hold { since, until, vehicle }),
            }
        });
    }

    pub(super) fn remove(&mut self, aisles: &Aisles, vehicle: usize, route: &Route) {
        spans(aisles, route, Time::NEVER).for_each(|(resource, ..)| {
            self.0[resource as usize].retain(|hold| hold.vehicle != vehicle as u32);
        });
    }

    /// The holds of other vehicles that end after a moment.
    #[inline]
    fn after(&self, resource: Resource, moment: Time, me: usize) -> impl Iterator<Item = &Hold> {
        let holds = self.0[resource as usize].iter();
        holds.filter(move |hold| hold.until > moment && hold.vehicle != me as u32)
    }

    /// The first time from `depart` on at which a leg of this duration can take what lies along
    /// it and its far end, and until when the vehicle can then stay there.
    #[inline]
    pub fn window(
        &self,
        (along, far_end): (&[Resource], &[Resource]),
        mut depart: Time,
        duration: Time,
        me: usize,
    ) -> (Time, Time) {
        if let ([], &[only]) = (along, far_end) {
            return self.gap(only, depart, duration, me);
        }
        loop {
            let (wanted, mut until) = (depart, Time::NEVER);
            for &resource in along {
                depart = self.gap(resource, depart, duration, me).0;
            }
            for &resource in far_end {
                let gap = self.gap(resource, depart, duration, me);
                (depart, until) = (gap.0, until.min(gap.1));
            }
            if depart == wanted {
                return (depart, until);
            }
        }
    }

    #[inline]
    fn gap(&self, resource: Resource, mut since: Time, duration: Time, me: usize) -> (Time, Time) {
        for hold in self.after(resource, since, me) {
            if hold.since >= since + duration {
                return (since, hold.since);
            }
            since = since.max(hold.until);
        }
        (since, Time::NEVER)
    }

    /// When another vehicle first needs one of the resources that this one has held since then.
    pub fn taken_at(&self, resources: &[Resource], since: Time, me: usize) -> Time {
        let first = resources.iter().filter_map(|&it| self.after(it, since, me).next());
        first.map(|hold| hold.since).fold(Time::NEVER, Time::min)
    }

    /// When the last other vehicle has left the resources.
    pub fn left_at(&self, resources: &[Resource], me: usize) -> Time {
        let last = resources.iter().filter_map(|&it| self.after(it, Time::ZERO, me).last());
        last.map(|hold| hold.until).fold(Time::ZERO, Time::max)
    }

    /// The other vehicles that hold the resource at some moment between the two.
    pub fn holders(
        &self,
        (resource, since, until): (Resource, Time, Time),
        me: usize,
    ) -> impl Iterator<Item = usize> {
        let during = self.after(resource, since, me).take_while(move |hold| hold.since < until);
        during.map(|hold| (hold.vehicle & !CLAIMED) as usize).filter(move |&other| other != me)
    }

    /// The other vehicle that holds the resource for ever.
    pub fn parked_on(&self, resource: Resource, me: usize) -> Option<usize> {
        let last = self.0[resource as usize].last().filter(|hold| !hold.until.is_finite());
        last.map(|hold| (hold.vehicle & !CLAIMED) as usize).filter(|&other| other != me)
    }
}
