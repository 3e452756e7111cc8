//! What a vehicle that is already driving brings to a new plan.

use rustc_hash::FxHashMap;

use super::aisles::Resource;
use super::scene::{Claim, End, Scene, Surface};
use crate::model::{Route, Time, VertexId, Waypoint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// A convoy reaches its goal in the problem.
    Arrive,
    /// It is never moved, and holds its claims; without any, its start for ever.
    Stay,
    /// A service vehicle repairs what is needed and makes way. It leaves a `no_parking` vertex
    /// if it has claims, and so is still driving.
    Serve,
    /// The same, and it ends here if it can.
    ServeAndReturn(VertexId),
}

/// The vehicle's start is the end of its released stretch, and its `available_at` when it gets there.
#[derive(Clone, Debug)]
pub(crate) struct Duty {
    pub aim: Aim,
    /// What its stretch holds from now, and until when; [`Time::NEVER`] for ever.
    pub claims: Vec<(Resource, Time)>,
    /// From its start on, with times from now. It is kept if it still holds.
    pub route: Option<Route>,
}

/// Gives the scene its ends and claims. Of two claims on one resource the longer stands. A vehicle
/// waits for a claim on its start to end, and stays if that is for ever or is another's start.
pub(super) fn assign(scene: &mut Scene, duties: &[Duty]) {
    let aisles = scene.aisles;
    let mut starters: FxHashMap<Resource, Vec<usize>> = FxHashMap::default();
    for (vehicle, (mover, duty)) in scene.movers.iter_mut().zip(duties).enumerate() {
        mover.may_stay = duty.claims.iter().all(|claim| aisles.at(mover.start).contains(&claim.0));
        mover.end = match duty.aim {
            Aim::Arrive => mover.end,
            Aim::Stay => End::Unmoved,
            Aim::Serve => End::Parked,
            Aim::ServeAndReturn(home) => End::At(home.0),
        };
        if duty.aim != Aim::Stay || duty.claims.is_empty() {
            aisles
                .at(mover.start)
                .iter()
                .for_each(|&it| starters.entry(it).or_default().push(vehicle));
        }
    }
    let mut claims = Vec::new();
    for (vehicle, duty) in duties.iter().enumerate() {
        let at_start = |resource| starters.get(resource).into_iter().flatten();
        for (resource, until) in &duty.claims {
            let is_own_start = at_start(resource).any(|&it| it == vehicle);
            for &starter in at_start(resource).filter(|&&it| it != vehicle) {
                let mover = &mut scene.movers[starter];
                if until.is_finite() {
                    mover.ready = mover.ready.max(*until);
                } else {
                    mover.end = End::Unmoved;
                }
            }
            claims.extend((!is_own_start).then_some(Claim {
                vehicle,
                resource: *resource,
                until: *until,
            }));
        }
    }
    for &vehicle in starters.values().filter(|sharing| sharing.len() > 1).flatten() {
        scene.movers[vehicle].end = End::Unmoved;
    }
    claims.retain(|claim| !claim.until.is_finite() || !starters.contains_key(&claim.resource));
    for (vehicle, (mover, duty)) in scene.movers.iter().zip(duties).enumerate() {
        let stands = mover.end == End::Unmoved && (duty.aim != Aim::Stay || duty.claims.is_empty());
        let held = aisles.at(mover.start).iter().filter(|_| stands);
        claims.extend(held.map(|&resource| Claim { vehicle, resource, until: Time::NEVER }));
    }
    claims.sort_by_key(|claim| (claim.resource, std::cmp::Reverse(claim.until)));
    claims.dedup_by_key(|claim| claim.resource);
    scene.claims = claims;
}

/// A duty's route with the times that its legs take now, and none earlier than it says.
/// One that has none stays at its start. `None` when it cannot be driven any more.
pub(super) fn present_route(scene: &Scene, vehicle: usize, duty: &Duty) -> Option<Route> {
    let mover = &scene.movers[vehicle];
    let mut route = mover.standing();
    for (from, to) in duty.route.iter().flat_map(Route::legs) {
        let last = route.waypoints.last_mut().filter(|last| last.vertex == from.vertex)?;
        let link = scene.aisles.link(from.vertex, to.edge).filter(|_| mover.end != End::Unmoved)?;
        last.depart = last.arrive.max(from.depart);
        let (takes, repairs) = match scene.surface(link) {
            Surface::Walled => return None,
            Surface::Impeded(road) if to.repairs => (mover.repairing(link, road), true),
            _ => (mover.pace.travel(link), false),
        };
        let arrive = Some(last.depart + takes).filter(|it| it.is_finite())?;
        route.waypoints.push(Waypoint {
            vertex: VertexId(link.to),
            arrive,
            depart: arrive,
            repairs,
            ..*to
        });
    }
    (mover.end != End::Unmoved).then_some(route)
}
