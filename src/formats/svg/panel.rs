//! A framed view of one level of the map, and the labels on it.

use nalgebra::{Point2, Vector2};

use super::canvas::{Font, Point, Rect, Svg};
use super::marks::Mark;
use super::palette::{FLOOR, LANE, MUTED};
use super::pen::Pen;
use crate::formats::levels::by_level;
use crate::model::{RoadGraph, VertexId};

const PADDING: f64 = 44.0;
const GAP: f64 = 12.0;
const TALLEST: f64 = 720.0;
/// With more vertices in view, their names hide the map.
const MOST_NAMED: usize = 150;

/// Which part of the map a panel shows.
pub struct View<'g> {
    pub level: &'g str,
    /// All vertices of the level.
    pub vertices: Vec<VertexId>,
    /// In metres.
    pub bounds: Rect,
    pub title: String,
}

impl<'g> View<'g> {
    /// The whole of each level.
    pub fn of_levels(graph: &'g RoadGraph) -> Vec<Self> {
        let views = by_level(graph).into_iter().filter_map(|(level, vertices)| {
            let bounds = Rect::around(vertices.iter().map(|&v| graph.vertex(v).position()))?;
            let title = if level.is_empty() { String::new() } else { format!("Level {level}") };
            Some(Self { level, vertices, bounds, title })
        });
        views.collect()
    }

    /// Pixels per metre in a frame of this size.
    fn scale(&self, frame: Vector2<f64>) -> f64 {
        let room = frame.add_scalar(-2.0 * PADDING);
        room.component_div(&self.bounds.size().map(|metres| metres.max(1e-3))).min()
    }
}

/// A view with its place on the page.
pub struct Panel<'g> {
    pub graph: &'g RoadGraph,
    pub view: View<'g>,
    pub frame: Rect,
    /// Pixels per metre.
    pub scale: f64,
    /// The pixels of a typical edge.
    pub spacing: f64,
    /// What labels must keep clear of.
    taken: Vec<Rect>,
    /// The text among that, which not even a bold label may cover.
    written: Vec<Rect>,
}

impl<'g> Panel<'g> {
    /// Gives each view a frame on new rows of the page. Draw each with [`Self::draw`].
    pub fn lay_out(svg: &mut Svg, graph: &'g RoadGraph, views: Vec<View<'g>>) -> Vec<Self> {
        let is_wide = |view: &View<'_>| view.bounds.size().x > 1.7 * view.bounds.size().y;
        let columns = match views.len() {
            1 => 1,
            2 | 3 if views.iter().all(is_wide) => 1,
            2 | 4 => 2,
            _ => 3,
        };
        let width = (svg.row(0.0).size().x + GAP) / columns as f64 - GAP;
        let height_of = |view: &View<'_>| {
            let scale = view.scale(Vector2::new(width, TALLEST.min(1.4 * width)));
            (view.bounds.size().y * scale).clamp(40.0, TALLEST) + 2.0 * PADDING
        };
        let (mut views, mut panels) = (views.into_iter().peekable(), Vec::new());
        while views.peek().is_some() {
            let abreast: Vec<_> = views.by_ref().take(columns).collect();
            let height = abreast.iter().map(height_of).fold(0.0, f64::max);
            let row = svg.row(GAP + height);
            for (column, view) in abreast.into_iter().enumerate() {
                let left = row.min.x + column as f64 * (width + GAP);
                panels.push(Self::new(
                    graph,
                    view,
                    Rect::new(left, row.min.y + GAP, width, height),
                ));
            }
        }
        panels
    }

    fn new(graph: &'g RoadGraph, view: View<'g>, frame: Rect) -> Self {
        let scale = view.scale(frame.size());
        let (taken, written) = (Vec::new(), Vec::new());
        let mut panel = Self { graph, view, frame, scale, spacing: 0.0, taken, written };
        let mut lengths: Vec<_> = panel.roads().map(|(_, [a, b])| (b - a).norm()).collect();
        lengths.sort_unstable_by(f64::total_cmp);
        panel.spacing = lengths.get(lengths.len() / 2).copied().unwrap_or(frame.size().x);
        panel
    }

    /// Draws the frame and the lanes, then `content`, all cut off at the frame.
    pub fn draw(&mut self, svg: &mut Svg, content: impl FnOnce(&mut Self, &mut Svg)) {
        svg.rect(self.frame, FLOOR, Pen::new(LANE, 1.0));
        svg.begin_clip(self.frame);
        self.draw_roads(svg);
        self.written.extend([self.title_area(), self.scale_area()].map(|area| area.grown(4.0)));
        self.taken.extend(&self.written);
        content(self, svg);
        self.draw_title_and_scale(svg);
        svg.end_clip();
    }

    /// From metres in the graph's frame to the page.
    pub fn project(&self, metres: Point2<f64>) -> Point {
        let offset = (metres - self.view.bounds.centre()) * self.scale;
        self.frame.centre() + Vector2::new(offset.x, -offset.y)
    }

    /// Where a vertex of this level is on the page, which may be outside the frame.
    pub fn place(&self, vertex: VertexId) -> Option<Point> {
        let vertex = self.graph.vertex(vertex);
        (vertex.level == self.view.level).then(|| self.project(vertex.position()))
    }

    /// The vertices inside the frame.
    pub fn in_view(&self) -> impl Iterator<Item = (VertexId, Point)> {
        let placed = self.view.vertices.iter().filter_map(|&v| Some((v, self.place(v)?)));
        placed.filter(|&(_, at)| self.frame.contains(at))
    }

    /// Draws a mark that labels then keep clear of.
    pub fn mark(&mut self, svg: &mut Svg, mark: Mark, at: Point, radius: f64) {
        if self.frame.contains(at) {
            mark.draw(svg, at, radius);
            self.keep_clear(Rect::square(at, radius));
            if matches!(mark, Mark::Number(..)) {
                self.written.push(Rect::square(at, radius));
            }
        }
    }

    /// Whether an area is inside the frame and hides nothing.
    pub fn is_free(&self, area: Rect) -> bool {
        self.frame.contains(area.min)
            && self.frame.contains(area.max)
            && !self.taken.iter().any(|taken| taken.overlaps(area))
    }

    pub fn keep_clear(&mut self, area: Rect) {
        self.taken.push(area);
    }

    /// Writes beside a point, `distance` away, where the text hides nothing. With no such place,
    /// only bold text is written, over lines and marks. Text is whole or left out.
    pub fn label(&mut self, svg: &mut Svg, at: Point, distance: f64, text: &str, font: Font) {
        const SIDES: [(f64, f64); 8] = [
            (1.0, -1.0),
            (1.0, 1.0),
            (-1.0, -1.0),
            (-1.0, 1.0),
            (0.0, -1.0),
            (0.0, 1.0),
            (1.0, 0.0),
            (-1.0, 0.0),
        ];
        let half = Vector2::new(font.width(text), font.size) / 2.0;
        let boxes = [distance, distance + 0.7 * font.size].into_iter().flat_map(|distance| {
            SIDES.map(|(x, y)| {
                let reach = Vector2::new(distance.min(12.0), distance) + half;
                let centre = at + reach.component_mul(&Vector2::new(x, y));
                (x, Rect { min: centre - half, max: centre + half })
            })
        });
        // Further out, a name on a dense map could be taken for a neighbour's.
        let may_stray = font.bold || self.spacing > 80.0;
        let mut inside = boxes
            .take(if may_stray { usize::MAX } else { SIDES.len() })
            .filter(|(_, area)| self.frame.contains(area.min) && self.frame.contains(area.max));
        let free = inside.clone().find(|(_, area)| self.is_free(*area));
        let is_legible = |area: Rect| font.bold && !self.written.iter().any(|it| it.overlaps(area));
        let Some((side, area)) = free.or_else(|| inside.find(|&(_, area)| is_legible(area))) else {
            return;
        };
        let anchor = ["end", "middle", "start"][(side + 1.0) as usize];
        let at = area.centre() - Vector2::new(side * half.x, 0.0);
        svg.anchored_text(at, text, font, anchor, Pen::new(FLOOR, 3.0));
        self.keep_clear(area.grown(3.0));
        self.written.push(area.grown(2.0));
    }

    /// Names the vertices that `wanted` picks, if they are few enough and as far as there is room.
    pub fn name_vertices(&mut self, svg: &mut Svg, gap: f64, wanted: impl Fn(VertexId) -> bool) {
        let all: Vec<_> = self.in_view().collect();
        if all.len() > MOST_NAMED {
            return;
        }
        self.taken.extend(all.iter().map(|&(_, at)| Rect::square(at, 3.0)));
        for (vertex, at) in all.into_iter().filter(|&(vertex, _)| wanted(vertex)) {
            self.label(svg, at, gap, &self.graph.vertex(vertex).id, Font::SMALL);
        }
    }

    fn title_area(&self) -> Rect {
        let width = Font::STRONG.width(&self.view.title).min(self.frame.size().x - 16.0);
        Rect::new(self.frame.min.x + 8.0, self.frame.min.y + 6.0, width, 14.0)
    }

    /// The scale bar's pixels, and its text.
    fn scale_bar(&self) -> (f64, String) {
        let metres = round_step(30.0 / self.scale);
        (metres * self.scale, format!("{metres} m"))
    }

    fn scale_area(&self) -> Rect {
        let (pixels, text) = self.scale_bar();
        let width = pixels + 5.0 + Font::SMALL.width(&text);
        Rect::new(self.frame.min.x + 8.0, self.frame.max.y - 17.0, width, 12.0)
    }

    fn draw_title_and_scale(&self, svg: &mut Svg) {
        let mut plate = |area: Rect| {
            svg.rect(area.grown(4.0), FLOOR, Pen::NONE);
            Point::new(area.min.x, area.centre().y)
        };
        let title_start = (!self.view.title.is_empty()).then(|| plate(self.title_area()));
        let left = plate(self.scale_area());
        if let Some(start) = title_start {
            let title = Font::STRONG.fit(&self.view.title, self.frame.size().x - 16.0);
            svg.text(start, &title, Font::STRONG);
        }
        let (pixels, text) = self.scale_bar();
        let bar = [(0.0, -3.0), (0.0, 3.0), (pixels, 3.0), (pixels, -3.0)];
        svg.line(bar.map(|(x, y)| left + Vector2::new(x, y)), Pen::new(MUTED, 1.0));
        svg.text(left + Vector2::new(pixels + 5.0, 0.0), &text, Font::SMALL);
    }
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= least).unwrap_or(10.0);
    (step * power * 1e9).round() / 1e9
}
