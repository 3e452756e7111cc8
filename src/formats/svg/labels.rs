//! The marks and names at the vertices that matter to a plan.

use nalgebra::Vector2;

use super::canvas::{Font, Svg};
use super::marks::{Mark, RADIUS};
use super::panel::Panel;
use crate::model::VertexId;

/// Several marks at one vertex stand side by side, up to this many.
const MOST_ABREAST: usize = 4;

pub(super) struct Labels {
    labels: Vec<Label>,
    /// Marks are small and stay on their vertex, and a label is only its notes, where there is room.
    is_crowded: bool,
}

struct Label {
    vertex: VertexId,
    marks: usize,
    notes: Vec<String>,
}

impl Labels {
    pub fn new(is_crowded: bool) -> Self {
        Self { labels: Vec::new(), is_crowded }
    }

    fn radius(&self) -> f64 {
        if self.is_crowded { RADIUS / 2.0 } else { RADIUS }
    }

    pub fn mark(
        &mut self,
        svg: &mut Svg,
        panel: &mut Panel<'_>,
        vertex: VertexId,
        mark: Mark,
        note: Option<String>,
    ) {
        let Some(at) = panel.place(vertex).filter(|&at| panel.frame.contains(at)) else { return };
        let (radius, most) = (self.radius(), if self.is_crowded { 1 } else { MOST_ABREAST });
        let known = self.labels.iter().position(|label| label.vertex == vertex);
        let index = known.unwrap_or_else(|| {
            self.labels.push(Label { vertex, marks: 0, notes: Vec::new() });
            self.labels.len() - 1
        });
        let label = &mut self.labels[index];
        match note {
            Some(note) if label.notes.contains(&note) => return,
            note => label.notes.extend(note),
        }
        if label.marks < most {
            let inwards = (panel.frame.centre().x - at.x).signum();
            let shift = Vector2::new(inwards * 1.8 * radius * label.marks as f64, 0.0);
            panel.mark(svg, mark, at + shift, radius);
            label.marks += 1;
        }
    }

    pub fn write(self, svg: &mut Svg, panel: &mut Panel<'_>) {
        for Label { vertex, notes, .. } in &self.labels {
            let Some(at) = panel.place(*vertex) else { continue };
            let id = panel.graph.vertex(*vertex).id.as_str();
            let (text, font) = if self.is_crowded {
                (notes.join(", "), Font { size: 9.0, ..Font::BODY })
            } else {
                let text = notes.iter().fold(id.to_owned(), |text, note| format!("{text}, {note}"));
                (text, Font { size: 12.0, ..Font::STRONG })
            };
            if !text.is_empty() {
                panel.label(svg, at, self.radius() + 3.0, &text, font);
            }
        }
        let is_plain = |vertex| self.labels.iter().all(|label| label.vertex != vertex);
        panel.name_vertices(svg, 7.0, is_plain);
    }
}
