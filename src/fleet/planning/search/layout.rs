//! Turns a snapshot into a problem. The model starts vehicles at vertices, and real ones are anywhere.

use std::sync::Arc;

use super::{Participant, SearchJob};
use crate::fleet::request::Refusal;
use crate::fleet::roads::Place;
use crate::model::orders::NamedImpediment;
use crate::model::{
    Edge, EdgeId, Impediment, ModelError, Problem, RoadGraph, Role, Time, Vehicle, Vertex, VertexId,
};

/// A spot between two vertices.
#[derive(Clone, Debug)]
pub(super) struct MidLane {
    pub spot: Vertex,
    pub behind: VertexId,
    pub ahead: VertexId,
    fraction: f64,
}

/// How a vehicle's start is put to the solver.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Vertex,
    /// At a vertex of its own, with one-way lanes to the ends of the lane that it is on.
    Free(MidLane),
    /// It finishes the repair that it has begun, and is free at the far end.
    Repairing {
        lane: MidLane,
        edge: EdgeId,
        seconds: f64,
    },
    /// A convoy on a closed one-way lane starts at its near end, with every other way barred.
    Trapped(MidLane),
}

pub(super) struct Layout<'a> {
    pub problem: Problem,
    /// One for each of the problem's vehicles.
    pub origins: Vec<Origin>,
    /// One for each of the problem's impediments.
    pub reported: Vec<&'a NamedImpediment>,
    /// What the service vehicles' repairs under way add to any plan.
    pub committed_cost: f64,
}

impl<'a> Layout<'a> {
    pub(super) fn new(search: &'a SearchJob) -> Result<Self, Refusal> {
        let base = &search.map.graph;
        let goal = base.find(&search.goal).map_err(|error| Refusal::from(error).about("goal"))?;
        let start = |participant: &Participant| {
            start_of(participant, search, goal)
                .map_err(|e| Refusal::from(e).about(&participant.name))
        };
        let starts = search.participants.iter().map(start).collect::<Result<Vec<_>, _>>()?;
        let (mut vehicles, origins): (Vec<_>, Vec<_>) = starts.into_iter().unzip();
        let graph = extend(base, &mut vehicles, &origins)?;

        let mut problem = Problem::new(graph, vehicles[0].clone(), goal)?;
        problem.set_service_weight(search.service_weight)?;
        for vehicle in &vehicles[1..] {
            problem.add_service_vehicle(vehicle.clone())?;
        }
        let is_repairing = |origin: &Origin| matches!(origin, Origin::Repairing { .. });
        let repairing = vehicles.iter().zip(&origins).skip(1).filter(|(_, it)| is_repairing(it));
        let seconds: f64 = repairing.map(|(vehicle, _)| vehicle.available_at).sum();
        let committed_cost = seconds * search.service_weight;
        let mut layout = Self { problem, origins, reported: Vec::new(), committed_cost };
        for named in search.impediments.iter() {
            layout.add_impediment(named, search, &vehicles)?;
        }
        Ok(layout)
    }

    fn add_impediment(
        &mut self,
        named: &'a NamedImpediment,
        search: &SearchJob,
        vehicles: &[Vehicle],
    ) -> Result<(), ModelError> {
        let graph = &search.map.graph;
        let mut impediment = search.impediments.for_planning(
            named,
            graph.find(&named.from)?,
            graph.find(&named.to)?,
        );
        let ends = (impediment.from, impediment.to);
        let is_on =
            |lane: &MidLane| [(lane.behind, lane.ahead), (lane.ahead, lane.behind)].contains(&ends);
        let under_way = vehicles.iter().zip(&self.origins).filter_map(|(vehicle, origin)| {
            matches!(origin, Origin::Repairing { lane, .. } if is_on(lane))
                .then_some(vehicle.available_at)
        });
        let done =
            search.unreported.iter().any(|it| (&it.from, &it.to) == (&named.from, &named.to));
        impediment.repair_ends = under_way.chain(done.then_some(0.0)).reduce(f64::min);

        for (vehicle, origin) in vehicles.iter().zip(&self.origins) {
            if let Origin::Free(lane) = origin
                && is_on(lane)
                && self.problem.graph().has_road(vehicle.start, lane.ahead)
            {
                let rest = Impediment { from: vehicle.start, to: lane.ahead, ..impediment.clone() };
                self.problem.add_impediment(rest)?;
                self.reported.push(named);
            }
        }
        self.problem.add_impediment(impediment)?;
        self.reported.push(named);
        Ok(())
    }
}

/// The vehicle's quickest lane from one vertex to the next, and its seconds.
pub(super) fn quickest(
    graph: &RoadGraph,
    vehicle: &Vehicle,
    from: VertexId,
    to: VertexId,
) -> Option<(EdgeId, Time)> {
    let timed = |edge| Some((edge, graph.travel_time(edge, vehicle.role(), vehicle.speed)?));
    graph.edges_from_to(from, to).filter_map(timed).min_by_key(|&(_, time)| time)
}

fn start_of(
    participant: &Participant,
    search: &SearchJob,
    goal: VertexId,
) -> Result<(Vehicle, Origin), ModelError> {
    let graph = &search.map.graph;
    let vehicle_at = |start| {
        let mut vehicle = match participant.role {
            Role::Convoy => Vehicle::convoy(start),
            Role::Service => Vehicle::service("", start),
        };
        vehicle.name.clone_from(&participant.name);
        vehicle.repairs.clone_from(&participant.repairs);
        (vehicle.speed, vehicle.available_at) = (participant.speed, participant.free_in);
        vehicle
    };
    let (behind, ahead, fraction) = match &participant.place {
        Place::At(vertex) => return Ok((vehicle_at(graph.find(vertex)?), Origin::Vertex)),
        Place::OnLane { behind, ahead, fraction } => (behind, ahead, *fraction),
    };
    let impediment = search.impediments.between(behind, ahead);
    let (behind, ahead) = (graph.find(behind)?, graph.find(ahead)?);
    let (from, to) = (graph.vertex(behind), graph.vertex(ahead));
    let point = from.position() + (to.position() - from.position()) * fraction;
    let id = format!("where {} stands", participant.name);
    let spot = Vertex { level: from.level.clone(), ..Vertex::new(id, point.x, point.y) };
    let lane = MidLane { spot, behind, ahead, fraction };

    let mut vehicle = vehicle_at(behind);
    let onward = quickest(graph, &vehicle, behind, ahead);
    if let Some((seconds, (edge, time))) = participant.repair_left.zip(onward) {
        vehicle.start = ahead;
        vehicle.available_at = seconds + (1.0 - fraction) * time.seconds();
        return Ok((vehicle, Origin::Repairing { lane, edge, seconds }));
    }
    let is_trapped = participant.role == Role::Convoy
        && behind != goal
        && onward.is_some()
        && quickest(graph, &vehicle, ahead, behind).is_none()
        && impediment.is_some_and(|it| {
            search.impediments.for_planning(it, behind, ahead).delay_for(&vehicle).is_none()
        });
    Ok((vehicle, if is_trapped { Origin::Trapped(lane) } else { Origin::Free(lane) }))
}

/// The graph with what the origins need. Vertices and edges keep their handles.
fn extend(
    base: &Arc<RoadGraph>,
    vehicles: &mut [Vehicle],
    origins: &[Origin],
) -> Result<Arc<RoadGraph>, ModelError> {
    if origins.iter().all(|origin| matches!(origin, Origin::Vertex | Origin::Repairing { .. })) {
        return Ok(Arc::clone(base));
    }
    let mut graph = RoadGraph::clone(base);
    for (vehicle, origin) in vehicles.iter_mut().zip(origins) {
        match origin {
            Origin::Trapped(lane) => {
                let others =
                    base.lanes_from(lane.behind).iter().filter(|it| it.neighbour != lane.ahead);
                others.for_each(|other| graph.bar_to_convoy(other.edge));
            }
            Origin::Free(lane) => {
                vehicle.start = graph.add_spot(lane.spot.clone());
                ways_out(base, vehicle, lane)
                    .into_iter()
                    .try_for_each(|way| graph.add_spur(way))?;
            }
            Origin::Vertex | Origin::Repairing { .. } => {}
        }
    }
    Ok(Arc::new(graph))
}

fn ways_out(base: &RoadGraph, vehicle: &Vehicle, lane: &MidLane) -> Vec<Edge> {
    let stub = |to| Edge { one_way: true, ..Edge::new(vehicle.start, to) };
    let ways =
        [(lane.behind, lane.ahead, 1.0 - lane.fraction), (lane.ahead, lane.behind, lane.fraction)];
    let part = |(from, to, share): (_, _, f64)| {
        let (edge, time) = quickest(base, vehicle, from, to)?;
        let seconds = Some(share * time.seconds());
        let speed_limit = base.edge(edge).speed_limit;
        Some(Edge { convoy_time: seconds, service_time: seconds, speed_limit, ..stub(to) })
    };
    let ways: Vec<_> = ways.into_iter().filter_map(part).collect();
    // A new graph has taken the lane away: leave it by the way that it was entered.
    if ways.is_empty() { vec![stub(lane.behind)] } else { ways }
}
