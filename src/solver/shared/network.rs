//! The graph as one kind of vehicle sees it, packed for searching.

use super::budget::{Budget, Stop};
use crate::model::{Problem, Time, Vehicle, VertexId};

/// The `road` of an arc with no impediment.
pub(crate) const CLEAR: u32 = u32::MAX;

/// The fastest way from one vertex to a neighbour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub to: u32,
    /// The index of the impediment on it, or [`CLEAR`].
    pub road: u32,
    pub travel: Time,
}

impl Arc {
    pub fn impeded(&self) -> Option<usize> {
        (self.road != CLEAR).then_some(self.road as usize)
    }
}

/// The arcs of every vertex, sorted by neighbour.
pub(crate) struct Arcs {
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Arcs {
    fn new(
        problem: &Problem,
        vehicle: &Vehicle,
        reversed: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let graph = problem.graph();
        let mut near_impediment = vec![false; graph.vertices().len()];
        for impediment in problem.impediments() {
            near_impediment[impediment.from.index()] = true;
            near_impediment[impediment.to.index()] = true;
        }
        let mut first = Vec::with_capacity(graph.vertices().len() + 1);
        let mut arcs: Vec<Arc> = Vec::with_capacity(2 * graph.edges().len());
        for vertex in graph.vertex_ids() {
            budget.spend(1)?;
            let begin = arcs.len();
            first.push(begin as u32);
            for lane in if reversed { graph.lanes_into(vertex) } else { graph.lanes_from(vertex) } {
                let to = lane.neighbour;
                // A self-loop leads nowhere, and repairing one opens nothing.
                let travel = graph.travel_time(lane.edge, vehicle.role(), vehicle.speed);
                let Some(travel) = travel.filter(|_| to != vertex) else { continue };
                if let Some(parallel) = arcs[begin..].last_mut().filter(|arc| arc.to == to.0) {
                    parallel.travel = parallel.travel.min(travel);
                    continue;
                }
                let road = (near_impediment[vertex.index()] && near_impediment[to.index()])
                    .then(|| problem.impediment_index(vertex, to))
                    .flatten();
                arcs.push(Arc { to: to.0, road: road.map_or(CLEAR, |road| road as u32), travel });
            }
        }
        first.push(arcs.len() as u32);
        Ok(Self { first, arcs })
    }

    pub fn of(&self, vertex: u32) -> &[Arc] {
        &self.arcs[self.first[vertex as usize] as usize..self.first[vertex as usize + 1] as usize]
    }

    pub fn between(&self, from: u32, to: u32) -> Option<&Arc> {
        let arcs = self.of(from);
        arcs.binary_search_by_key(&to, |arc| arc.to).ok().map(|index| &arcs[index])
    }
}

pub(crate) struct Network {
    pub out: Arcs,
    /// `None` when no lane is one-way, so that `out` serves for both.
    into: Option<Arcs>,
}

impl Network {
    pub fn new(problem: &Problem, vehicle: &Vehicle, budget: &Budget) -> Result<Self, Stop> {
        let directed = problem.graph().edges().iter().any(|edge| edge.one_way);
        Ok(Self {
            out: Arcs::new(problem, vehicle, false, budget)?,
            into: directed.then(|| Arcs::new(problem, vehicle, true, budget)).transpose()?,
        })
    }

    /// The arcs reversed.
    pub fn backwards(&self) -> &Arcs {
        self.into.as_ref().unwrap_or(&self.out)
    }

    /// The arcs that leave or reach a vertex.
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = &Arc> {
        self.out.of(vertex).iter().chain(self.into.iter().flat_map(move |into| into.of(vertex)))
    }

    /// The directions in which a road can be driven: each start and its arc.
    pub fn ways(&self, ends: (VertexId, VertexId)) -> impl Iterator<Item = (u32, &Arc)> {
        let (a, b) = (ends.0.0, ends.1.0);
        [(a, b), (b, a)]
            .into_iter()
            .filter_map(|(from, to)| Some((from, self.out.between(from, to)?)))
    }

    pub fn bytes(&self) -> usize {
        let one = self.out.arcs.capacity() * size_of::<Arc>() + size_of_val(&*self.out.first);
        if self.into.is_some() { 2 * one } else { one }
    }
}
