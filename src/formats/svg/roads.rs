//! The map on a panel: lanes, one-way arrows, lifts and impediments.

use rustc_hash::FxHashSet;

use super::canvas::{Point, Rect, Svg};
use super::marks::{Mark, RADIUS, arrowhead};
use super::palette::{IMPEDIMENT, LANE, MUTED};
use super::panel::Panel;
use super::pen::Pen;
use crate::model::{Impediment, RoadGraph, VertexId};

/// The pixels between vertices below which their dots would merge.
const ROOM_FOR_DOTS: f64 = 14.0;
/// On a dense map, one arrow in each square of so many pixels is enough.
const ARROW_CELL: f64 = 16.0;
/// Off the middle of its lane, where an impediment's mark would hide it.
const ARROW_PLACE: f64 = 0.76;

impl Panel<'_> {
    /// Each road in view once: its ends, in a direction that can be driven, and their places.
    pub(super) fn roads(&self) -> impl Iterator<Item = ([VertexId; 2], [Point; 2])> {
        let pairs = self.view.vertices.iter().flat_map(|&from| {
            let to_each = self.graph.lanes_from(from).chunk_by(|a, b| a.neighbour == b.neighbour);
            to_each.map(move |lanes| [from, lanes[0].neighbour])
        });
        pairs.filter(|&[from, to]| from < to || is_one_way(self.graph, from, to)).filter_map(
            |ends| {
                let places = [self.place(ends[0])?, self.place(ends[1])?];
                Rect::around(places)?.overlaps(self.frame).then_some((ends, places))
            },
        )
    }

    fn lane_width(&self) -> f64 {
        (self.spacing / 7.0).clamp(0.6, 2.5)
    }

    pub(super) fn draw_roads(&mut self, svg: &mut Svg) {
        svg.lines(self.roads().map(|(_, places)| places), Pen::new(LANE, self.lane_width()));
        let mut has_arrow = FxHashSet::default();
        for ([from, to], [a, b]) in self.roads() {
            let cell = a.lerp(&b, ARROW_PLACE).coords.map(|pixels| (pixels / ARROW_CELL) as i32);
            if is_one_way(self.graph, from, to) && has_arrow.insert(cell) {
                self.draw_arrow(svg, [a, b], MUTED);
            }
        }
        for (vertex, at) in self.in_view().collect::<Vec<_>>() {
            let lanes = self.graph.lanes_from(vertex).iter().chain(self.graph.lanes_into(vertex));
            if lanes.clone().any(|lane| self.place(lane.neighbour).is_none()) {
                self.mark(svg, Mark::LevelChange, at, 0.8 * RADIUS);
            } else if self.spacing >= ROOM_FOR_DOTS || lanes.count() == 0 {
                svg.circle(at, 1.3 * self.lane_width(), "#9a9a9a", Pen::NONE);
            }
        }
    }

    fn draw_arrow(&self, svg: &mut Svg, [a, b]: [Point; 2], colour: &str) {
        if let Some(heading) = (b - a).try_normalize(1e-9) {
            let size = (self.spacing / 4.0).clamp(2.5, 5.5);
            arrowhead(svg, a.lerp(&b, ARROW_PLACE), heading, size, colour);
        }
    }

    /// The middle of a road; for one that leaves the level, its end on this level.
    pub fn middle(&self, from: VertexId, to: VertexId) -> Option<Point> {
        match (self.place(from), self.place(to)) {
            (Some(a), Some(b)) => Some(nalgebra::center(&a, &b)),
            (a, b) => a.or(b),
        }
    }

    /// Colours the impeded roads and marks their middles. Returns the marks' radius.
    pub fn draw_impediments(&mut self, svg: &mut Svg, impediments: &[Impediment]) -> f64 {
        // Smaller marks than this are a blur that hides the coloured lanes.
        const SMALLEST: f64 = 2.0;
        const MOST_AVOIDED_BY_LABELS: usize = 400;
        let placed = impediments.iter().filter_map(|i| Some((i, self.middle(i.from, i.to)?)));
        let shown: Vec<_> = placed.filter(|&(_, at)| self.frame.contains(at)).collect();
        let roads =
            shown.iter().filter_map(|(i, _)| Some([self.place(i.from)?, self.place(i.to)?]));
        let is_crowded = shown.len() > MOST_AVOIDED_BY_LABELS;
        let colour = if is_crowded { "#eaae80" } else { IMPEDIMENT };
        svg.lines(roads, Pen::new(colour, self.lane_width().max(1.0)));
        let room = (self.frame.size().product() / shown.len().max(1) as f64).sqrt();
        let radius = (self.spacing / 5.0).max(4.5).min(room / 11.0).min(RADIUS);
        for (impediment, at) in shown.into_iter().filter(|_| radius >= SMALLEST) {
            // The colouring has covered the lane's arrow.
            for (from, to) in [(impediment.from, impediment.to), (impediment.to, impediment.from)] {
                if let (true, Some(a), Some(b)) =
                    (is_one_way(self.graph, from, to), self.place(from), self.place(to))
                {
                    self.draw_arrow(svg, [a, b], colour);
                }
            }
            let mark = if impediment.blocks_convoy { Mark::Blockage } else { Mark::Impediment };
            if is_crowded { mark.draw(svg, at, radius) } else { self.mark(svg, mark, at, radius) }
        }
        radius
    }
}

fn is_one_way(graph: &RoadGraph, from: VertexId, to: VertexId) -> bool {
    graph.edges_from_to(to, from).next().is_none()
}

/// The legend's entries for what a panel draws of this map.
pub fn map_legend(graph: &RoadGraph, impediments: &[Impediment]) -> Vec<(Mark, &'static str)> {
    let any_edge = |test: &dyn Fn(VertexId, VertexId) -> bool| {
        graph.edges().iter().any(|edge| test(edge.from, edge.to))
    };
    let level = |vertex| &graph.vertex(vertex).level;
    [
        (impediments.iter().any(|i| !i.blocks_convoy), Mark::Impediment, "impediment"),
        (impediments.iter().any(|i| i.blocks_convoy), Mark::Blockage, "blocks the convoy"),
        (any_edge(&|from, to| is_one_way(graph, from, to)), Mark::OneWay, "one way"),
        (any_edge(&|from, to| level(from) != level(to)), Mark::LevelChange, "to another level"),
    ]
    .into_iter()
    .filter_map(|(occurs, mark, text)| occurs.then_some((mark, text)))
    .collect()
}
