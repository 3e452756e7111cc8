//! Solid racks on all the floor that is no lane, for sites driven in single file.

use std::collections::BTreeMap;

use nalgebra::{Point2, Vector2};

use super::parts::{Place, Shape, collision, static_model, visual};
use crate::formats::svg::canvas::Rect;
use crate::model::{RoadGraph, Vertex};

const STEEL: &str = "#5b7fa6";
/// Metres. Low, so that the robots can be seen.
const HEIGHT: f64 = 0.5;
/// Metres: the grain of the racks' outline, on a site of up to [`MOST_CELLS`] of it each way.
const FINEST_CELL: f64 = 0.1;
const MOST_CELLS: f64 = 2000.0;

/// The floor in square cells, row by row.
struct Raster {
    origin: Point2<f64>,
    cell: f64,
    columns: usize,
    is_lane: Vec<bool>,
}

impl Raster {
    /// Frees every cell that reaches into the lane, whose ends are square.
    fn carve(&mut self, from: Point2<f64>, to: Point2<f64>, width: f64) {
        let along = (to - from).try_normalize(1e-9).unwrap_or_else(Vector2::x);
        let reach = width / 2.0 + 0.499 * self.cell * along.abs().sum();
        let rows = self.is_lane.len() / self.columns;
        let span = |axis: usize, count: usize| {
            let index = |metres: f64| ((metres - self.origin[axis]) / self.cell) as usize;
            let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
            index(low - 2.0 * reach)..count.min(index(high + 2.0 * reach) + 1)
        };
        let (columns, rows) = (span(0, self.columns), span(1, rows));
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |it| (row, it))) {
            let offset = self.corner(column, row) + Vector2::repeat(self.cell / 2.0) - from;
            self.is_lane[row * self.columns + column] |= along.perp(&offset).abs() < reach
                && (-reach..(to - from).norm() + reach).contains(&along.dot(&offset));
        }
    }

    fn corner(&self, column: usize, row: usize) -> Point2<f64> {
        self.origin + Vector2::new(column as f64, row as f64) * self.cell
    }

    /// The rest as rectangles, by their corners: each run of cells, for as many rows as repeat it.
    fn blocks(&self) -> Vec<[Point2<f64>; 2]> {
        let (mut blocks, mut open) = (Vec::new(), BTreeMap::new());
        for (row, cells) in self.is_lane.chunks(self.columns).chain([&[][..]]).enumerate() {
            let (mut runs, mut first) = (BTreeMap::new(), 0);
            for run in cells.chunk_by(|a, b| a == b) {
                let ends = (first, first + run.len());
                if !run[0] {
                    runs.insert(ends, open.remove(&ends).unwrap_or(row));
                }
                first = ends.1;
            }
            let ended = std::mem::replace(&mut open, runs).into_iter();
            blocks
                .extend(ended.map(|((a, b), since)| [self.corner(a, since), self.corner(b, row)]));
        }
        blocks
    }
}

fn blocks(graph: &RoadGraph, lane_width: f64) -> Vec<[Point2<f64>; 2]> {
    let Some(area) = Rect::around(graph.vertices().iter().map(Vertex::position)) else {
        return Vec::new();
    };
    let area = area.grown(lane_width);
    let cell = FINEST_CELL.max(area.size().max() / MOST_CELLS);
    let [columns, rows] = [0, 1].map(|axis| (area.size()[axis] / cell).round().max(1.0) as usize);
    let origin = area.centre() - area.size() / 2.0;
    let mut raster = Raster { origin, cell, columns, is_lane: vec![false; columns * rows] };
    let position = |vertex| graph.vertex(vertex).position();
    let lanes = graph.edges().iter().map(|edge| (edge.from, edge.to));
    for (from, to) in lanes.chain(graph.vertex_ids().map(|vertex| (vertex, vertex))) {
        raster.carve(position(from), position(to), lane_width);
    }
    raster.blocks()
}

pub fn racks(graph: &RoadGraph, lane_width: f64) -> String {
    let mut parts = String::new();
    for (index, [low, high]) in blocks(graph, lane_width).into_iter().enumerate() {
        let (middle, size) = (low.lerp(&high, 0.5), high - low);
        let (place, shape) =
            (Place::at(middle.x, middle.y, HEIGHT / 2.0), Shape::Box([size.x, size.y, HEIGHT]));
        parts += &collision(&format!("rack{index}"), place, shape, 0.5);
        parts += &visual(&format!("paint{index}"), place, shape, STEEL);
    }
    static_model("racks", Place::at(0.0, 0.0, 0.0), &parts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Edge, GraphBuilder};

    #[test]
    fn racks_line_straight_and_slanting_lanes_and_never_narrow_them() {
        let mut graph = GraphBuilder::new();
        let [a, b, c] = [("a", 0.0, 0.0), ("b", 6.0, 0.0), ("c", 10.0, 3.0)]
            .map(|(id, x, y)| graph.add_vertex(Vertex::new(id, x, y)).unwrap());
        graph.add_edge(Edge::new(a, b)).unwrap();
        graph.add_edge(Edge::new(b, c)).unwrap();
        let blocks = blocks(&graph.build().unwrap(), 1.2);
        let gap = |x: f64, y: f64| {
            let at = Point2::new(x, y);
            let gaps = blocks.iter().map(|[low, high]| (at.sup(low).inf(high) - at).norm());
            gaps.fold(f64::INFINITY, f64::min)
        };
        assert!(
            (gap(3.0, 0.0) - 0.6).abs() < 1e-9 && gap(3.0, 0.61) == 0.0 && gap(3.0, -0.61) == 0.0
        );
        for share in (0..=100).map(|n| f64::from(n) / 100.0) {
            let gap = gap(6.0 + 4.0 * share, 3.0 * share);
            assert!((0.599..0.75).contains(&gap), "{gap} m at {share}");
        }
    }
}
