//! Where on the lanes a standing vehicle is, and so what it holds.

use nalgebra::Point2;

use crate::fleet::request::{Cause, Refusal};
use crate::fleet::roads::Place;
use crate::fleet::settings::Settings;
use crate::fleet::traffic::floor::{Floor, Itinerary, Phase, Step, WIDEST_STRAY};
use crate::fleet::view::View;
use crate::model::{EdgeId, Time, VertexId};
use crate::solver::traffic::Resource;

/// Metres along the lane within which a vehicle that was halted holds only the vertex.
const HALTED_AT_VERTEX: f64 = 0.1;
/// The same for one that is found standing. Robots park about this well.
const PARKED_AT_VERTEX: f64 = 0.3;

/// A spot on a lane.
#[derive(Clone, Copy)]
struct Spot {
    behind: VertexId,
    ahead: VertexId,
    edge: Option<EdgeId>,
    share: f64,
}

/// `None` where the edge is barred to the vehicle.
pub(crate) fn leg(
    floor: &Floor,
    vehicle: usize,
    edge: EdgeId,
    to: VertexId,
    settings: &Settings,
) -> Option<Step> {
    let occupant = &floor.occupants[vehicle];
    let travel = floor.graph().travel_time(edge, occupant.role, occupant.speed(settings))?;
    Some(Step::leg(edge, to, travel.max(Time::TICK)))
}

/// Takes a vehicle to stand at a point. All else that it held is free.
pub(super) fn place(floor: &mut Floor, vehicle: usize, point: Point2<f64>, view: View) {
    let on_stretch = in_lift(floor, vehicle, point).or_else(|| {
        let spot = on_own_stretch(floor, vehicle, point)?;
        Some(itinerary_from(floor, vehicle, spot, HALTED_AT_VERTEX, view))
    });
    let found = match on_stretch {
        Some(itinerary) => Ok(itinerary),
        None => nearest_spot(floor, vehicle, point, view).map(|spot| {
            floor.occupants[vehicle].is_on_course = false;
            itinerary_from(
                floor,
                vehicle,
                spot,
                PARKED_AT_VERTEX.min(view.settings.goal_tolerance),
                view,
            )
        }),
    };
    let too_far = |itinerary: &Itinerary| {
        let (stray, near) =
            (itinerary.stray(point, floor.graph()), floor.id(itinerary.steps[0].vertex));
        let cause = format!(
            "it is {stray:.1} m from the lane at {near}, and single file allows {WIDEST_STRAY} m"
        );
        (stray > WIDEST_STRAY).then(|| Cause::OffGraph.because(cause))
    };
    let astray = found.as_ref().map_or_else(|refusal| Some(refusal.clone()), too_far);
    settle(floor, vehicle, found.ok(), point, view.now);
    floor.occupants[vehicle].astray = astray;
}

/// Takes a caller's word for where a vehicle stands that sends no pose.
pub(crate) fn place_as_told(floor: &mut Floor, vehicle: usize, start: &Place, view: View) {
    let Some((spot, (point, _))) = spot_of(floor, vehicle, start).zip(floor.map.pose_of(start))
    else {
        return;
    };
    let itinerary = itinerary_from(floor, vehicle, spot, 0.0, view);
    settle(floor, vehicle, Some(itinerary), point, view.now);
    let occupant = &mut floor.occupants[vehicle];
    (occupant.vouched_at, occupant.astray) = (Some(view.now), None);
}

/// Holds the lane that a vehicle is seen on as well, while it is off its stretch and not yet standing.
pub(super) fn note_seen(floor: &mut Floor, vehicle: usize, point: Point2<f64>, view: View) {
    let is_on_it = floor.itineraries[vehicle]
        .as_ref()
        .is_some_and(|it| it.stray(point, floor.graph()) <= WIDEST_STRAY);
    let seen_on = if is_on_it { return } else { resources_near(floor, vehicle, point, view) };
    if seen_on.iter().any(|it| !floor.occupants[vehicle].seen_on.contains(it)) {
        // What it was seen on before stays held only where it has no stretch to hold.
        let held = &mut floor.occupants[vehicle].seen_on;
        if floor.itineraries[vehicle].is_some() {
            held.clear();
        }
        held.extend(seen_on);
        floor.note_holds(vehicle, view.now);
        floor.upset = Some(format!("{} is off its stretch", floor.name(vehicle)));
    }
}

/// Those of the lane that is nearest to a point, if one is near.
pub(crate) fn resources_near(
    floor: &Floor,
    vehicle: usize,
    point: Point2<f64>,
    view: View,
) -> Vec<Resource> {
    let spot = nearest_spot(floor, vehicle, point, view).ok();
    let itinerary = spot.map(|spot| itinerary_from(floor, vehicle, spot, HALTED_AT_VERTEX, view));
    itinerary.iter().flat_map(|it| it.held(&floor.aisles)).collect()
}

fn settle(
    floor: &mut Floor,
    vehicle: usize,
    itinerary: Option<Itinerary>,
    point: Point2<f64>,
    now: f64,
) {
    let passed = floor.itineraries[vehicle].as_ref().map_or(0, |old| old.passed);
    let level = itinerary.as_ref().map(|it| floor.graph().vertex(it.steps[0].vertex).level.clone());
    let occupant = &mut floor.occupants[vehicle];
    let in_mid_lane = itinerary.as_ref().is_some_and(|it| it.mid_lane.is_some());
    occupant.phase = if in_mid_lane { Phase::Stranded } else { Phase::Following };
    (occupant.placed_at, occupant.repair_spent) = (Some(point), 0.0);
    occupant.level = level.or(occupant.level.take());
    occupant.seen_on.clear();
    occupant.revisions.clear();
    floor.itineraries[vehicle] = itinerary.map(|it| Itinerary { passed, ..it });
    floor.drop_route(vehicle, "stands in a new place");
    floor.note_holds(vehicle, now);
    floor.is_unsaved = true;
}

/// A vehicle that stands in a lift of its stretch may be at either stop. So it holds both, like one
/// in mid-lane, until it has been sent to one of them.
fn in_lift(floor: &Floor, vehicle: usize, point: Point2<f64>) -> Option<Itinerary> {
    let (itinerary, graph) = (floor.itineraries[vehicle].as_ref()?, floor.graph());
    // Otherwise the operator has just named its level.
    floor.occupants[vehicle].placed_at?;
    let step = (1..=itinerary.released).find(|&step| {
        itinerary.is_lift(step, graph)
            && itinerary.project(step, point, graph).distance <= PARKED_AT_VERTEX
    })?;
    let ride = &itinerary.steps[step];
    let (from, to) = (itinerary.steps[step - 1].vertex, ride.vertex);
    let (behind, ahead) = if step == 1 && itinerary.backs_out { (to, from) } else { (from, to) };
    Some(Itinerary::in_mid_lane(behind, Step::leg(ride.edge?, ahead, ride.travel), 0.0))
}

/// Its own stretch also tells its level, and from which side it came.
fn on_own_stretch(floor: &Floor, vehicle: usize, point: Point2<f64>) -> Option<Spot> {
    let (itinerary, graph) = (floor.itineraries[vehicle].as_ref()?, floor.graph());
    let (occupant, level) =
        (&floor.occupants[vehicle], &graph.vertex(itinerary.steps[0].vertex).level);
    let is_put_elsewhere = occupant.placed_at.is_none() && occupant.level.as_ref() != Some(level);
    if is_put_elsewhere || itinerary.stray(point, graph) > WIDEST_STRAY / 2.0 {
        return None;
    }
    let spots = (1..=itinerary.released).map(|step| (step, itinerary.project(step, point, graph)));
    let (step, spot) = spots.min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))?;
    let (from, to) = (itinerary.steps[step - 1].vertex, &itinerary.steps[step]);
    Some(if step == 1 && itinerary.backs_out {
        Spot { behind: to.vertex, ahead: from, edge: to.edge, share: 1.0 - spot.fraction }
    } else {
        Spot { behind: from, ahead: to.vertex, edge: to.edge, share: spot.fraction }
    })
}

fn nearest_spot(
    floor: &Floor,
    vehicle: usize,
    point: Point2<f64>,
    view: View,
) -> Result<Spot, Refusal> {
    let occupant = &floor.occupants[vehicle];
    let max_snap_distance = view.settings.max_snap_distance;
    let exactly = Settings { goal_tolerance: 0.0, max_snap_distance, ..Settings::default() };
    let place = floor.map.snap(point, occupant.level.as_deref(), occupant.role, &exactly)?;
    spot_of(floor, vehicle, &place).ok_or_else(|| Cause::OffGraph.because("it is on no lane"))
}

fn spot_of(floor: &Floor, vehicle: usize, place: &Place) -> Option<Spot> {
    let (graph, (behind, ahead)) = (floor.graph(), place.ends());
    let (behind, ahead) = (graph.lookup(behind)?, graph.lookup(ahead)?);
    let mut edges = graph.edges_from_to(behind, ahead).chain(graph.edges_from_to(ahead, behind));
    let edge = edges.find(|&edge| graph.edge(edge).admits(floor.occupants[vehicle].role));
    Some(match place {
        Place::At(_) => Spot { behind, ahead, edge: None, share: 0.0 },
        Place::OnLane { fraction, .. } => Spot { behind, ahead, edge, share: *fraction },
    })
}

fn itinerary_from(
    floor: &Floor,
    vehicle: usize,
    spot: Spot,
    tolerance: f64,
    view: View,
) -> Itinerary {
    let position = |vertex| floor.graph().vertex(vertex).position();
    let length = (position(spot.ahead) - position(spot.behind)).norm();
    let (nearer, share) =
        if spot.share > 0.5 { (spot.ahead, 1.0 - spot.share) } else { (spot.behind, spot.share) };
    let edge = spot.edge.filter(|_| share * length > tolerance);
    match edge.and_then(|edge| leg(floor, vehicle, edge, spot.ahead, view.settings)) {
        Some(leg) => Itinerary::in_mid_lane(spot.behind, leg, spot.share),
        None => Itinerary::at(nearer),
    }
}
