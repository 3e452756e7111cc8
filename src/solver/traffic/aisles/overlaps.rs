//! Finds the parts of a graph that cross, or lie closer than the clearance.

use std::time::Duration;

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, PointDistance, RTree, RTreeObject};
use rustc_hash::FxHashMap;

use crate::model::{EdgeId, RoadGraph, VertexId};
use crate::solver::Options;
use crate::solver::shared::budget::{Budget, Stopped};

/// Metres by which a distance may fall short through rounding.
pub(super) const ROUNDING: f64 = 1e-9;
/// With room for the pair's list of holds, in two drafts.
const BYTES_PER_PAIR: usize = 48;

/// The tree is three times as fast with this as with an array, whose constructor is not inlined.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Xy(f64, f64);

impl rstar::Point for Xy {
    type Scalar = f64;
    const DIMENSIONS: usize = 2;

    fn generate(mut coordinate: impl FnMut(usize) -> f64) -> Self {
        Self(coordinate(0), coordinate(1))
    }

    fn nth(&self, index: usize) -> f64 {
        if index == 0 { self.0 } else { self.1 }
    }

    fn nth_mut(&mut self, index: usize) -> &mut f64 {
        if index == 0 { &mut self.0 } else { &mut self.1 }
    }
}

/// Two lines that do not cross are nearest at an end of one, so three kinds of pair are all.
#[derive(Clone, Copy)]
pub(crate) enum Overlap {
    Vertices(VertexId, VertexId),
    /// Neither end of the edge is close to the vertex.
    VertexAndEdge(VertexId, EdgeId),
    Crossing(EdgeId, EdgeId),
}

/// For a report: it stops after about so many close pairs, and as many crossings.
pub(crate) fn first_overlaps(graph: &RoadGraph, clearance: f64, most: usize) -> Vec<Overlap> {
    // Each of the two searches gets half, and claims room to double.
    let memory_limit = 4 * most * BYTES_PER_PAIR;
    let options = Options { time_limit: Duration::MAX, memory_limit, ..Options::default() };
    let mut found = Vec::new();
    let _: Result<(), Stopped> = find_overlaps(graph, clearance, &options, &mut found);
    found
}

/// At a limit, `found` has only some of them.
pub(super) fn find_overlaps(
    graph: &RoadGraph,
    clearance: f64,
    options: &Options,
    found: &mut Vec<Overlap>,
) -> Result<(), Stopped> {
    let (levels, reach) = (levels(graph), (clearance - ROUNDING).max(0.0));
    let halved = Options { memory_limit: options.memory_limit / 2, ..options.clone() };
    let each_level = |find: &mut dyn FnMut(&Level, &Budget) -> Result<(), Stopped>| {
        let budget = Budget::start(&halved);
        levels.iter().try_for_each(|level| find(level, &budget))
    };
    let mut crossings = Vec::new();
    let outcomes = rayon::join(
        || each_level(&mut |level, budget| level.find_near(reach, found, budget)),
        || each_level(&mut |level, budget| level.find_crossing(&mut crossings, budget)),
    );
    found.append(&mut crossings);
    outcomes.0.and(outcomes.1)
}

/// The vertices of one level, and the edges that lie on it. An edge between levels holds only its ends.
#[derive(Default)]
struct Level {
    points: Vec<GeomWithData<Xy, VertexId>>,
    lines: Vec<GeomWithData<Line<Xy>, EdgeId>>,
}

fn levels(graph: &RoadGraph) -> Vec<Level> {
    let (mut numbers, mut levels, mut level_of) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (index, vertex) in graph.vertices().iter().enumerate() {
        let name = (!vertex.level.is_empty()).then_some(&vertex.level);
        let number = *numbers.entry(name).or_insert(levels.len());
        levels.resize_with(numbers.len(), Level::default);
        levels[number]
            .points
            .push(GeomWithData::new(Xy(vertex.x, vertex.y), VertexId(index as u32)));
        level_of.push(number);
    }
    for (index, edge) in graph.edges().iter().enumerate() {
        let [from, to] =
            [edge.from, edge.to].map(|end| Xy(graph.vertex(end).x, graph.vertex(end).y));
        let level = level_of[edge.from.index()];
        if level == level_of[edge.to.index()] && from != to {
            levels[level].lines.push(GeomWithData::new(Line::new(from, to), EdgeId(index as u32)));
        }
    }
    levels
}

impl Level {
    /// Each vertex with the vertices within reach, and with the edges within reach whose ends are not.
    fn find_near(
        &self,
        reach: f64,
        pairs: &mut Vec<Overlap>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (tree, mut memory) = (RTree::bulk_load(self.points.clone()), budget.hold(0)?);
        let around = |bounds: AABB<Xy>| {
            let (Xy(left, bottom), Xy(right, top)) = (bounds.lower(), bounds.upper());
            tree.locate_in_envelope(&AABB::from_corners(
                Xy(left - reach, bottom - reach),
                Xy(right + reach, top + reach),
            ))
        };
        let is_near = |a: &Xy, b: &Xy| a.distance_2(b) < reach * reach;
        for point in &self.points {
            let near = around(point.envelope())
                .filter(|it| it.data > point.data && is_near(it.geom(), point.geom()));
            pairs.extend(near.map(|other| Overlap::Vertices(point.data, other.data)));
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        for edge in &self.lines {
            let line = edge.geom();
            let apart = around(line.envelope())
                .filter(|it| !is_near(it.geom(), &line.from) && !is_near(it.geom(), &line.to));
            let near = apart.filter(|it| line.distance_2(it.geom()) < reach * reach);
            pairs.extend(near.map(|point| Overlap::VertexAndEdge(point.data, edge.data)));
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        Ok(())
    }

    fn find_crossing(&self, pairs: &mut Vec<Overlap>, budget: &Budget) -> Result<(), Stopped> {
        let (tree, mut memory) = (RTree::bulk_load(self.lines.clone()), budget.hold(0)?);
        for edge in &self.lines {
            let later = tree
                .locate_in_envelope_intersecting(&edge.envelope())
                .filter(|it| it.data > edge.data);
            let crossing = later.filter(|it| {
                straddles(edge.geom(), it.geom()) && straddles(it.geom(), edge.geom())
            });
            pairs.extend(crossing.map(|other| Overlap::Crossing(edge.data, other.data)));
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        Ok(())
    }
}

/// Whether the other's ends lie on different sides of the line. One that touches it is near, instead.
fn straddles(line: &Line<Xy>, other: &Line<Xy>) -> bool {
    let Line { from, to } = line;
    let side = |end: Xy| (to.0 - from.0) * (end.1 - from.1) - (to.1 - from.1) * (end.0 - from.0);
    let (a, b) = (side(other.from), side(other.to));
    a * b < 0.0 && a.abs().min(b.abs()) > ROUNDING * line.length_2().sqrt()
}
