//! A run of the simulator as a picture: where each vehicle really drove.

use nalgebra::Point2;

use super::canvas::{Font, Svg};
use super::legend::legend;
use super::marks::{Mark, RADIUS};
use super::palette::{INK, MUTED, goal_colour, vehicle_pen};
use super::panel::{Panel, View};
use super::pen::Pen;
use super::roads::map_legend;
use crate::model::{Impediment, Problem};

/// `trails` has the positions of each vehicle of the problem, and `impediments` all that were met.
pub(crate) fn driven_svg(
    problem: &Problem,
    trails: &[Vec<Point2<f64>>],
    impediments: &[Impediment],
) -> String {
    let graph = problem.graph();
    let pen = |vehicle| Pen { width: 2.5, ..vehicle_pen(problem, vehicle) };
    let mut svg = Svg::new("Where the vehicles drove");
    svg.paragraph("With every impediment of the run. A dot is where a vehicle ended.", Font::BODY);
    for mut panel in Panel::lay_out(&mut svg, graph, View::of_levels(graph)) {
        panel.draw(&mut svg, |panel, svg| {
            panel.draw_impediments(svg, impediments);
            for (convoy, &goal) in problem.goals().iter().enumerate() {
                if let Some(goal) = panel.place(goal) {
                    panel.mark(svg, Mark::Goal(goal_colour(problem, convoy)), goal, RADIUS);
                }
            }
            for (index, (vehicle, trail)) in problem.vehicles().iter().zip(trails).enumerate() {
                let (Some(start), Some(&end)) = (panel.place(vehicle.start), trail.last()) else {
                    continue;
                };
                svg.line(trail.iter().map(|&at| panel.project(at)), pen(index));
                panel.mark(svg, Mark::Start(pen(index).colour), start, RADIUS);
                svg.circle(panel.project(end), 0.6 * RADIUS, pen(index).colour, Pen::NONE);
            }
            panel.name_vertices(svg, RADIUS + 3.0, |_| true);
        });
    }
    let vehicles = problem.vehicles().iter().enumerate();
    let mut entries: Vec<_> =
        vehicles.map(|(i, v)| (Mark::Line(pen(i)), v.name.as_str())).collect();
    entries.extend([(Mark::Start(MUTED), "start"), (Mark::Goal(INK), "goal")]);
    entries.extend(map_legend(graph, impediments));
    svg.row(6.0);
    legend(&mut svg, &entries);
    svg.finish()
}
