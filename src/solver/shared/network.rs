//! The graph as one kind of vehicle sees it, packed for searching.

use std::sync;

use super::budget::{Budget, Stopped};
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
    /// By vertex: where its arcs begin and end.
    spans: Vec<[u32; 2]>,
    arcs: sync::Arc<Vec<Arc>>,
}

/// Lays the arcs of one vertex after another into one list.
struct Packer<'a> {
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    near_impediment: Vec<bool>,
    arcs: Vec<Arc>,
}

impl Packer<'_> {
    #[inline]
    fn pack(&mut self, vertex: VertexId, reversed: bool) -> [u32; 2] {
        let (graph, begin) = (self.problem.graph(), self.arcs.len());
        for lane in if reversed { graph.lanes_into(vertex) } else { graph.lanes_from(vertex) } {
            let to = lane.neighbour;
            // A self-loop leads nowhere, and repairing one opens nothing.
            let travel = graph.travel_time(lane.edge, self.vehicle.role(), self.vehicle.speed);
            let Some(travel) = travel.filter(|_| to != vertex) else { continue };
            if let Some(parallel) = self.arcs[begin..].last_mut().filter(|arc| arc.to == to.0) {
                parallel.travel = parallel.travel.min(travel);
                continue;
            }
            let road = (self.near_impediment[vertex.index()] && self.near_impediment[to.index()])
                .then(|| self.problem.impediment_index(vertex, to))
                .flatten();
            self.arcs.push(Arc { to: to.0, road: road.map_or(CLEAR, |road| road as u32), travel });
        }
        [begin as u32, self.arcs.len() as u32]
    }

    fn pack_all(&mut self, reversed: bool, budget: &Budget) -> Result<Vec<[u32; 2]>, Stopped> {
        let mut spans = Vec::with_capacity(self.near_impediment.len());
        for vertex in self.problem.graph().vertex_ids() {
            budget.spend(1)?;
            spans.push(self.pack(vertex, reversed));
        }
        Ok(spans)
    }
}

impl Arcs {
    pub fn of(&self, vertex: u32) -> &[Arc] {
        let [begin, end] = self.spans[vertex as usize];
        &self.arcs[begin as usize..end as usize]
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
    pub fn new(problem: &Problem, vehicle: &Vehicle, budget: &Budget) -> Result<Self, Stopped> {
        let graph = problem.graph();
        let directed = graph.edges().iter().any(|edge| edge.one_way);
        let mut near_impediment = vec![false; graph.vertex_count()];
        for impediment in problem.impediments() {
            near_impediment[impediment.from.index()] = true;
            near_impediment[impediment.to.index()] = true;
        }
        let spur_lanes: usize = graph.spur_ends().map(|end| graph.lanes_into(end).len()).sum();
        let arcs =
            Vec::with_capacity(if directed { 4 } else { 2 } * graph.edge_count() + spur_lanes);
        let mut packer = Packer { problem, vehicle, near_impediment, arcs };
        let out = packer.pack_all(false, budget)?;
        let mut into = directed.then(|| packer.pack_all(true, budget)).transpose()?;
        // On a two-way map, only the ends of spurs look different backwards.
        for end in graph.spur_ends().filter(|_| !directed) {
            into.get_or_insert_with(|| out.clone())[end.index()] = packer.pack(end, true);
        }
        let arcs = sync::Arc::new(packer.arcs);
        let into = into.map(|spans| Arcs { spans, arcs: sync::Arc::clone(&arcs) });
        Ok(Self { out: Arcs { spans: out, arcs }, into })
    }

    /// The arcs reversed.
    pub fn backwards(&self) -> &Arcs {
        self.into.as_ref().unwrap_or(&self.out)
    }

    /// The arcs that leave or reach a vertex.
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = &Arc> {
        let own = |into: &&Arcs| into.spans[vertex as usize] != self.out.spans[vertex as usize];
        let reaching = self.into.as_ref().filter(own).map_or(&[][..], |into| into.of(vertex));
        self.out.of(vertex).iter().chain(reaching)
    }

    /// The directions in which a road can be driven: each start and its arc.
    pub fn ways(&self, ends: (VertexId, VertexId)) -> impl Iterator<Item = (u32, &Arc)> {
        let (a, b) = (ends.0.0, ends.1.0);
        [(a, b), (b, a)]
            .into_iter()
            .filter_map(|(from, to)| Some((from, self.out.between(from, to)?)))
    }

    pub fn bytes(&self) -> usize {
        let spans = size_of_val(&*self.out.spans) * if self.into.is_some() { 2 } else { 1 };
        self.out.arcs.capacity() * size_of::<Arc>() + spans
    }
}
