//! The graph packed once for all vehicles, and the travel times of each speed.

use rustc_hash::FxHashMap;

use crate::model::{Edge, EdgeId, Lists, RoadGraph, Role, Time, VertexId};

/// One direction of an edge, seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// The other end.
    pub to: u32,
    pub edge: u32,
    /// Edges of one make take the same time, so a thousand speeds need no thousand graphs.
    make: u32,
}

pub(super) struct Links {
    pub out: Lists<Link>,
    pub into: Lists<Link>,
    /// An edge of each make.
    samples: Vec<EdgeId>,
}

impl Links {
    pub fn new(graph: &RoadGraph) -> Self {
        let (mut known, mut samples) = (FxHashMap::default(), Vec::new());
        let make = |(index, edge): (usize, &Edge)| {
            let id = EdgeId(index as u32);
            let given = [edge.speed_limit, edge.convoy_time, edge.service_time];
            let key = (
                [graph.length(id), edge.extra_time].map(f64::to_bits),
                given.map(|it| it.map(f64::to_bits)),
                [edge.bars_convoy, edge.bars_service],
            );
            *known.entry(key).or_insert_with(|| {
                samples.push(id);
                samples.len() as u32 - 1
            })
        };
        let makes: Vec<u32> = graph.edges().iter().enumerate().map(make).collect();
        let pack = |reversed: bool| {
            let mut links = Vec::with_capacity(2 * makes.len());
            for vertex in graph.vertex_ids() {
                let lanes =
                    if reversed { graph.lanes_into(vertex) } else { graph.lanes_from(vertex) };
                // A self-loop leads nowhere, and repairing one opens nothing.
                for lane in lanes.iter().filter(|lane| lane.neighbour != vertex) {
                    let (VertexId(to), EdgeId(edge)) = (lane.neighbour, lane.edge);
                    links.push((vertex.0, Link { to, edge, make: makes[edge as usize] }));
                }
            }
            Lists::new(graph.vertices().len(), links)
        };
        Self { out: pack(false), into: pack(true), samples }
    }
}

/// The travel times of one role at one speed.
pub(crate) struct Pace {
    pub key: (Role, u64),
    /// By make; [`Time::NEVER`] where barred.
    times: Vec<Time>,
    /// No leg takes less.
    least_leg: Time,
    /// The ticks that divide every travel time.
    pub(super) unit: u64,
    /// Whether every open lane takes one `unit`.
    pub(super) is_even: bool,
}

impl Pace {
    pub(super) fn new(
        graph: &RoadGraph,
        links: &Links,
        role: Role,
        speed: f64,
        least_leg: Time,
    ) -> Self {
        let time = |&edge| graph.travel_time(edge, role, speed).unwrap_or(Time::NEVER);
        let times: Vec<Time> = links.samples.iter().map(time).collect();
        let open = times.iter().filter(|time| time.is_finite());
        let mut ticks = open.map(|&time| time.max(least_leg).ticks() as u64);
        let unit = ticks.clone().fold(0, common_divisor).max(1);
        let is_even = ticks.all(|ticks| ticks == unit);
        Self { key: (role, speed.to_bits()), times, least_leg, unit, is_even }
    }

    #[inline]
    pub fn travel(&self, link: Link) -> Time {
        self.delayed(link, Time::ZERO)
    }

    #[inline]
    pub fn delayed(&self, link: Link, delay: Time) -> Time {
        (self.times[link.make as usize] + delay).max(self.least_leg)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.times)
    }
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
