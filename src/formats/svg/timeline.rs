//! A row of time for each vehicle, with an arrow from each repair to the wait that it ends.

use nalgebra::Vector2;

use super::canvas::{Font, Pen, Point, Rect, Svg};
use super::marks::{Mark, RADIUS, arrowhead};
use super::palette::{INK, LANE, MUTED, PAPER, vehicle_pen};
use super::panel::round_step;
use crate::formats::story::Story;
use crate::formats::words::seconds;
use crate::model::{Plan, Problem, Road, Route, Time};

/// With more, their numbers and lines would hide the bars.
const FEW_REPAIRS: usize = 10;
const ROW_HEIGHT: f64 = 44.0;
const DRIVING_HEIGHT: f64 = 7.0;
const STOP_HEIGHT: f64 = 20.0;
const ROOM_FOR_END_TIME: f64 = 70.0;

struct Chart {
    area: Rect,
    seconds: f64,
}

impl Chart {
    fn x(&self, seconds: f64) -> f64 {
        self.area.min.x + self.area.size().x * seconds / self.seconds
    }

    fn point(&self, vehicle: usize, time: Time) -> Point {
        Point::new(self.x(time.seconds()), self.area.min.y + (vehicle as f64 + 0.6) * ROW_HEIGHT)
    }

    fn bar(&self, vehicle: usize, start: Time, end: Time, height: f64) -> Rect {
        let (left, right) = (self.point(vehicle, start), self.point(vehicle, end));
        Rect::new(left.x, left.y - height / 2.0, (right.x - left.x).max(1.0), height)
    }
}

pub(super) fn draw_timeline(svg: &mut Svg, problem: &Problem, plan: &Plan, story: &Story) {
    let names = problem.vehicles().iter().map(|vehicle| Font::BODY.fit(&vehicle.name, 160.0));
    let names: Vec<_> = names.collect();
    svg.row(8.0);
    let rows = svg.row(names.len() as f64 * ROW_HEIGHT + 4.0);
    let mut area = rows;
    area.min.x += names.iter().map(|name| Font::BODY.width(name)).fold(0.0, f64::max) + 14.0;
    area.max.x -= ROOM_FOR_END_TIME;
    let moving = plan.routes.iter().filter(|route| route.waypoints.len() > 1);
    let end = moving.map(Route::arrival).fold(plan.routes[0].arrival(), Time::max);
    let chart = Chart { area, seconds: if end > Time::ZERO { end.seconds() } else { 1.0 } };
    draw_axis(svg, &chart);
    for (vehicle, (name, route)) in names.iter().zip(&plan.routes).enumerate() {
        svg.text(Point::new(rows.min.x, chart.point(vehicle, Time::ZERO).y), name, Font::BODY);
        draw_driving(svg, &chart, vehicle, route);
    }
    draw_uses(svg, &chart, plan, story);
    draw_waits(svg, &chart, story);
    draw_repairs(svg, &chart, story);
    let key = "Thin bar: driving. Thick: repairing. Hollow: waiting. \
               A line leads from a repair to the moment another vehicle enters that road.";
    svg.paragraph(key, Font::SMALL);
}

fn draw_axis(svg: &mut Svg, chart: &Chart) {
    let labels = svg.row(22.0);
    let step = round_step(chart.seconds / 10.0).max(1e-6);
    for tick in 0..=(chart.seconds / step) as u32 {
        let time = Time::from_seconds(f64::from(tick) * step).seconds();
        let x = chart.x(time);
        svg.line(
            [chart.area.min.y, chart.area.max.y].map(|y| Point::new(x, y)),
            Pen::new(LANE, 0.6),
        );
        svg.centred_text(Point::new(x, labels.min.y + 9.0), &format!("{time} s"), Font::SMALL);
    }
}

fn draw_driving(svg: &mut Svg, chart: &Chart, vehicle: usize, route: &Route) {
    let beside = |time| chart.point(vehicle, time) + Vector2::new(RADIUS, 0.0);
    if vehicle > 0 && route.waypoints.len() == 1 {
        svg.text(beside(Time::ZERO), "stays put", Font::SMALL);
        return;
    }
    let legs: Vec<_> = route.legs().collect();
    for nonstop in legs.chunk_by(|(_, end), (start, _)| end.arrive == start.depart) {
        let (start, end) = (nonstop[0].0.depart, nonstop[nonstop.len() - 1].1.arrive);
        let bar = chart.bar(vehicle, start, end, DRIVING_HEIGHT);
        svg.rect(bar, vehicle_pen(vehicle).colour, Pen::NONE);
    }
    svg.text(
        beside(route.arrival()),
        &seconds(route.arrival()),
        Font { colour: INK, ..Font::SMALL },
    );
}

fn draw_repairs(svg: &mut Svg, chart: &Chart, story: &Story) {
    let bars = story.repairs.iter().map(|repair| {
        let bar = chart.bar(repair.vehicle, repair.start, repair.end, STOP_HEIGHT);
        (bar, vehicle_pen(repair.vehicle).colour)
    });
    for (bar, colour) in bars.clone() {
        svg.rect(bar, colour, Pen::new(PAPER, (bar.size().x / 6.0).min(1.0)));
    }
    let mut drawn: Vec<Rect> = Vec::new();
    for (index, (bar, colour)) in bars.enumerate() {
        let badge = Rect::square(bar.centre(), RADIUS);
        let has_room = story.repairs.len() <= FEW_REPAIRS || bar.size().x >= badge.size().x;
        if has_room && !drawn.iter().any(|other| other.overlaps(badge)) {
            drawn.push(badge);
            Mark::Number(index + 1, colour).draw(svg, bar.centre(), 0.9 * RADIUS);
        }
    }
}

/// A dotted line from each repair to where another vehicle, without waiting, enters that road.
fn draw_uses(svg: &mut Svg, chart: &Chart, plan: &Plan, story: &Story) {
    if story.repairs.len() > FEW_REPAIRS {
        return;
    }
    for repair in &story.repairs {
        let others = plan.routes.iter().enumerate().filter(|&(index, _)| index != repair.vehicle);
        for (vehicle, route) in others {
            let road = Road::between(repair.from, repair.to);
            let entry = route.legs().find(|(from, to)| {
                Road::between(from.vertex, to.vertex) == road && from.depart >= repair.end
            });
            if let Some((from, _)) = entry.filter(|(from, _)| from.depart == from.arrive) {
                let end = chart.point(vehicle, from.depart);
                let pen = Pen { dashes: "2 3", ..Pen::new(MUTED, 1.2) };
                let mut start = chart.point(repair.vehicle, repair.end);
                start.y += (end.y - start.y).signum() * STOP_HEIGHT / 2.0;
                svg.line([start, end], pen);
                svg.circle(end, 3.5, PAPER, Pen::new(INK, 1.2));
            }
        }
    }
}

fn draw_waits(svg: &mut Svg, chart: &Chart, story: &Story) {
    let font = Font { colour: INK, ..Font::SMALL };
    let mut written: Vec<Rect> = Vec::new();
    for wait in &story.waits {
        let bar = chart.bar(wait.vehicle, wait.start, wait.end, STOP_HEIGHT);
        svg.rect(bar, PAPER, Pen::new(vehicle_pen(wait.vehicle).colour, 1.2));
        if let Some(repair) = wait.repair.map(|index| &story.repairs[index]) {
            let (from, to) =
                (chart.point(repair.vehicle, repair.end), chart.point(wait.vehicle, wait.end));
            let down = Vector2::new(0.0, (to.y - from.y).signum());
            let tip = to - down * (STOP_HEIGHT / 2.0 + 5.0);
            svg.line([from + down * STOP_HEIGHT / 2.0, tip], Pen::new(INK, 1.2));
            arrowhead(svg, tip, down, 5.0, INK);
        }
        let text = font.fit(&wait.text, 300.0);
        let width = font.width(&text);
        if width < bar.size().x {
            svg.centred_text(bar.centre(), &text, font);
            continue;
        }
        let left = (bar.max.x + 7.0).min(chart.area.max.x + ROOM_FOR_END_TIME - width);
        let above = Rect::new(left, bar.min.y - 13.0, width, 12.0);
        if !written.iter().any(|other| other.overlaps(above)) {
            written.push(above);
            let at = Point::new(left, above.centre().y);
            svg.anchored_text(
                at,
                &text,
                Font { colour: MUTED, ..font },
                "start",
                Pen::new(PAPER, 3.0),
            );
        }
    }
}
