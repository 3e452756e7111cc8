//! The vehicles' routes on a panel.

use nalgebra::Vector2;

use super::canvas::{Point, Rect, Svg};
use super::marks::{arrowhead, right_of};
use super::palette::{FLOOR, vehicle_pen};
use super::panel::Panel;
use super::pen::Pen;
use crate::formats::story::is_crowded;
use crate::model::{Problem, Route};

const PIXELS_BETWEEN_ARROWS: f64 = 130.0;

/// Each vehicle keeps its own distance to the right of the lane, so that shared lanes and
/// both ways of a round trip show. Returns the areas that labels should avoid.
pub(super) fn draw_routes(
    svg: &mut Svg,
    panel: &Panel<'_>,
    problem: &Problem,
    routes: &[Route],
) -> Vec<Rect> {
    if is_crowded(problem) {
        draw_crowd(svg, panel, problem, routes);
        return Vec::new();
    }
    let moving = routes.iter().enumerate().filter(|(_, route)| route.waypoints.len() > 1);
    let outermost_first = moving.collect::<Vec<_>>().into_iter().enumerate().rev();
    let covered = outermost_first.flat_map(|(rank, (vehicle, route))| {
        draw_route(svg, panel, route, vehicle_pen(problem, vehicle), (rank % 6) as f64)
    });
    // A slanting leg's area would claim too much.
    covered.filter(|leg| leg.size().min() < 16.0).collect()
}

/// Thin lines close to their lanes, each of which names its vehicle under the pointer.
fn draw_crowd(svg: &mut Svg, panel: &Panel<'_>, problem: &Problem, routes: &[Route]) {
    for (index, (vehicle, route)) in problem.vehicles().iter().zip(routes).enumerate() {
        let distance = (panel.spacing / 20.0).min(1.5) * (1.0 + (index % 5) as f64);
        let tracks = tracks(panel, route, distance.max(0.1));
        svg.with_tooltip(&vehicle.name, |svg| svg.lines(tracks, vehicle_pen(problem, index)));
    }
}

/// A line beside each part of the route that lies on the panel's level.
fn tracks(panel: &Panel<'_>, route: &Route, distance: f64) -> Vec<Vec<Point>> {
    let places: Vec<_> = route.waypoints.iter().map(|w| panel.place(w.vertex)).collect();
    let parts = places.split(Option::is_none).filter_map(|on_this_level| {
        let mut points: Vec<_> = on_this_level.iter().flatten().copied().collect();
        points.dedup_by(|a, b| (*a - *b).norm() < 1e-6);
        (points.len() > 1).then(|| shifted(&points, distance))
    });
    parts.collect()
}

fn draw_route(svg: &mut Svg, panel: &Panel<'_>, route: &Route, pen: Pen, lane: f64) -> Vec<Rect> {
    let mut covered = Vec::new();
    let distance =
        (4.0 + 6.0 * lane).min(panel.spacing * 0.12 * (1.0 + lane)).max(1.0 + 2.5 * lane);
    for track in tracks(panel, route, distance) {
        svg.line(track.iter().copied(), Pen::new(FLOOR, pen.width + 1.0));
        svg.line(track.iter().copied(), pen);
        draw_arrows(svg, &track, pen);
        let legs = track.windows(2).filter_map(|leg| Rect::around([leg[0], leg[1]]));
        covered.extend(legs.map(|leg| leg.grown(pen.width)));
    }
    covered
}

/// No two points in a row may coincide.
fn shifted(points: &[Point], distance: f64) -> Vec<Point> {
    let sides: Vec<Vector2<f64>> =
        points.windows(2).map(|leg| right_of((leg[1] - leg[0]).normalize()) * distance).collect();
    let mut line = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let (before, after) = (sides[index.saturating_sub(1)], sides[index.min(sides.len() - 1)]);
        let cosine = before.dot(&after) / (distance * distance);
        if cosine > -0.5 {
            line.push(point + (before + after) / (1.0 + cosine));
        } else {
            // The two sides of a sharp turn would meet far away.
            line.extend([point + before, point + after]);
        }
    }
    line
}

fn draw_arrows(svg: &mut Svg, line: &[Point], pen: Pen) {
    // A leg that passes through a close-up can be any number of pages long.
    const MOST_PER_LEG: usize = 20;
    let total: f64 = line.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum();
    let mut to_next = (0.3 * total).min(0.3 * PIXELS_BETWEEN_ARROWS);
    for leg in line.windows(2) {
        let Some(heading) = (leg[1] - leg[0]).try_normalize(1e-9) else { continue };
        let length = (leg[1] - leg[0]).norm();
        for _ in 0..MOST_PER_LEG {
            if to_next < length {
                arrowhead(svg, leg[0] + heading * to_next, heading, pen.width + 3.5, pen.colour);
                to_next += PIXELS_BETWEEN_ARROWS;
            }
        }
        to_next = (to_next - length).max(0.0);
    }
}
