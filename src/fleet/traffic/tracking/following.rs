//! How far each vehicle has come along its stretch, and when it will get further.

use nalgebra::Point2;

use crate::fleet::traffic::floor::{Floor, Itinerary, Motion, Phase, WIDEST_STRAY, time_legs};

use crate::fleet::view::View;
use crate::model::Time;
use crate::model::orders::Progress;

/// Metres before a vertex from which a pose counts as there.
const REACHED: f64 = 0.15;
/// Metres. No pose can tell whether a shorter leg, such as a lift, has been driven.
const SHORTEST_LEG: f64 = 0.1;
/// Seconds of standing within `goal_tolerance` of a vertex that count as having reached it.
const SETTLING: f64 = 1.0;
/// Seconds without headway that setting off and turning on the spot may take.
const TURNING: f64 = 3.0;

pub(crate) fn observe_progress(floor: &mut Floor, vehicle: usize, progress: &Progress, now: f64) {
    let occupant = &mut floor.occupants[vehicle];
    (occupant.reported_at, occupant.has_ever_reported) = (Some(now), true);
    let reached = occupant.confirm(progress);
    let newest = occupant.orders.as_ref().map_or(0, |orders| orders.revision);
    if let Phase::Halting(halt) = &mut occupant.phase {
        halt.confirmed = halt.confirmed.or(reached.map(|_| now));
    } else if progress.revision > newest {
        tracing::warn!(
            "{} follows the revision {}, which is not known",
            occupant.name(),
            progress.revision
        );
        floor.halt_blindly(vehicle, now);
    } else if let Some((reached, itinerary)) = reached.zip(floor.driving(vehicle))
        && let Some(legs) =
            reached.checked_sub(itinerary.passed).filter(|&legs| legs <= itinerary.released)
    {
        floor.pass(vehicle, legs, now);
        let occupant = &mut floor.occupants[vehicle];
        if progress.repair_spent > occupant.repair_spent
            && progress.repair_spent < Time::MAX_SECONDS
        {
            (occupant.repair_spent, occupant.headway_at) = (progress.repair_spent, now);
        }
    }
}

/// A controller's own progress, where there is any, says more than its pose.
pub(crate) fn observe_pose(
    floor: &mut Floor,
    vehicle: usize,
    position: Point2<f64>,
    stamp: f64,
    view: View,
) {
    let (occupant, View { settings, now, .. }) = (&mut floor.occupants[vehicle], view);
    let motion = Motion::after(occupant.motion, position, stamp, settings.pose_timeout);
    if occupant.motion.replace(motion).is_some_and(|last| last.still_since < motion.still_since) {
        occupant.headway_at = now;
    }
    if occupant.is_led_by_its_pose(settings, now)
        && let Some(itinerary) = floor.driving(vehicle)
    {
        floor.pass(vehicle, legs_behind(floor, vehicle, itinerary, motion, view), now);
    }
}

fn legs_behind(
    floor: &Floor,
    vehicle: usize,
    itinerary: &Itinerary,
    motion: Motion,
    view: View,
) -> usize {
    let spot = |step| (step, itinerary.project(step, motion.position, floor.graph()));
    let legs = (1..=itinerary.released).map(spot).take_while(|(_, it)| it.length >= SHORTEST_LEG);
    let Some((step, spot)) = legs.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance)) else {
        // Its controller begins to count only once it stands there.
        let spent = view.now - floor.occupants[vehicle].passed_at - SETTLING;
        return usize::from(spent >= itinerary.seconds_of(1));
    };
    let has_settled = step == itinerary.released
        && motion.stood_after(floor.occupants[vehicle].passed_at) >= SETTLING;
    let near = if has_settled { REACHED.max(view.settings.goal_tolerance) } else { REACHED };
    let is_at_end = (1.0 - spot.fraction) * spot.length <= near.min(spot.length / 2.0);
    if spot.distance > WIDEST_STRAY { 0 } else { step - 1 + usize::from(is_at_end) }
}

/// Seconds for which a vehicle with a stretch to drive has made no headway, beyond what its leg explains.
pub(crate) fn stalled_for(floor: &Floor, vehicle: usize, view: View) -> f64 {
    let Some(leg) = floor.driving(vehicle).and_then(Itinerary::current) else { return 0.0 };
    let occupant = &floor.occupants[vehicle];
    let repair = leg.repair.as_ref().map_or(0.0, |repair| repair.time.seconds());
    let metres = leg
        .edge
        .filter(|_| occupant.motion.is_some())
        .map_or(0.0, |edge| floor.graph().length(edge));
    // A door, a lift or a repair takes time that no pose shows.
    let unseen = (leg.travel.seconds() - metres / occupant.speed(view.settings)).max(0.0)
        + (repair - occupant.repair_spent).max(0.0);
    (view.now - occupant.headway_at - unseen - TURNING).max(occupant.repair_spent - repair).max(0.0)
}

/// Seconds until it arrives by the leg that it is on, or is free to leave where it stands.
fn first_leg_ends(floor: &Floor, vehicle: usize, view: View) -> f64 {
    let (occupant, Some(itinerary)) = (&floor.occupants[vehicle], &floor.itineraries[vehicle])
    else {
        return 0.0;
    };
    let free_in = occupant.member.free_in(view.now);
    let Some(leg) = itinerary.current() else { return free_in };
    if !occupant.is_following() {
        return free_in + itinerary.seconds_of(1);
    }
    let spent = view.now - occupant.passed_at;
    let spot = occupant.motion.map(|it| itinerary.project(1, it.position, floor.graph()));
    let left = match spot.filter(|spot| spot.length >= SHORTEST_LEG) {
        None => itinerary.seconds_of(1) - spent,
        Some(spot) => {
            let driven = spot.fraction * leg.travel.seconds();
            let worked = if occupant.has_ever_reported {
                occupant.repair_spent
            } else {
                (spent - driven).max(0.0)
            };
            let repair = leg.repair.as_ref().map_or(0.0, |repair| repair.time.seconds());
            leg.travel.seconds() - driven + (repair - worked).max(0.0)
        }
    };
    // A vehicle that has stalled is expected to stay for as long again.
    left.max(0.0) + stalled_for(floor, vehicle, view)
}

pub(crate) fn first_legs(floor: &Floor, view: View) -> Vec<Time> {
    floor.vehicles().map(|it| Time::from_seconds(first_leg_ends(floor, it, view))).collect()
}

/// Times every step anew, from now.
pub(crate) fn forecast(floor: &mut Floor, view: View) {
    let first_legs = first_legs(floor, view);
    time_legs(&mut floor.itineraries, &first_legs);
    floor.forecast_at = view.now;
}
