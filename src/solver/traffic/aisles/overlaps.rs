//! Finds the parts of a graph that cross, or lie closer than the clearance.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, PointDistance, RTree, RTreeObject};
use rustc_hash::FxHashMap;

use crate::model::RoadGraph;
use crate::solver::shared::budget::{Budget, Stop};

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

#[derive(Clone, Copy)]
pub(super) enum Element {
    Vertex(u32),
    Edge(u32),
}

/// The vertices of one level, and the edges that lie on it. An edge between levels holds only its ends.
#[derive(Default)]
pub(super) struct Level {
    points: Vec<GeomWithData<Xy, u32>>,
    lines: Vec<GeomWithData<Line<Xy>, u32>>,
}

pub(super) fn levels(graph: &RoadGraph) -> Vec<Level> {
    let (mut numbers, mut levels, mut level_of) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (index, vertex) in graph.vertices().iter().enumerate() {
        let name = (!vertex.level.is_empty()).then_some(&vertex.level);
        let number = *numbers.entry(name).or_insert(levels.len());
        levels.resize_with(numbers.len(), Level::default);
        levels[number].points.push(GeomWithData::new(Xy(vertex.x, vertex.y), index as u32));
        level_of.push(number);
    }
    for (index, edge) in graph.edges().iter().enumerate() {
        let [from, to] =
            [edge.from, edge.to].map(|end| Xy(graph.vertex(end).x, graph.vertex(end).y));
        let level = level_of[edge.from.index()];
        if level == level_of[edge.to.index()] && from != to {
            levels[level].lines.push(GeomWithData::new(Line::new(from, to), index as u32));
        }
    }
    levels
}

impl Level {
    /// Each vertex with the vertices within reach, and with the edges within reach whose ends are not.
    pub fn find_near(
        &self,
        reach: f64,
        pairs: &mut Vec<[Element; 2]>,
        budget: &Budget,
    ) -> Result<(), Stop> {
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
            pairs.extend(
                near.map(|other| [Element::Vertex(point.data), Element::Vertex(other.data)]),
            );
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        for edge in &self.lines {
            let line = edge.geom();
            let apart = around(line.envelope())
                .filter(|it| !is_near(it.geom(), &line.from) && !is_near(it.geom(), &line.to));
            let near = apart.filter(|it| line.distance_2(it.geom()) < reach * reach);
            pairs.extend(near.map(|point| [Element::Vertex(point.data), Element::Edge(edge.data)]));
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        Ok(())
    }

    pub fn find_crossing(
        &self,
        pairs: &mut Vec<[Element; 2]>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (tree, mut memory) = (RTree::bulk_load(self.lines.clone()), budget.hold(0)?);
        for edge in &self.lines {
            let later = tree
                .locate_in_envelope_intersecting(&edge.envelope())
                .filter(|it| it.data > edge.data);
            let crossing =
                later.filter(|it| parts(edge.geom(), it.geom()) && parts(it.geom(), edge.geom()));
            pairs.extend(
                crossing.map(|other| [Element::Edge(edge.data), Element::Edge(other.data)]),
            );
            budget.spend(4)?;
            memory.cover_growing(pairs.len() * BYTES_PER_PAIR)?;
        }
        Ok(())
    }
}

/// Whether the other's ends lie on different sides of the line.
fn parts(line: &Line<Xy>, other: &Line<Xy>) -> bool {
    let Line { from, to } = line;
    let side = |end: Xy| (to.0 - from.0) * (end.1 - from.1) - (to.1 - from.1) * (end.0 - from.0);
    side(other.from) * side(other.to) < 0.0
}
