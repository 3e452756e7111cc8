//! A row of time for each vehicle, with an arrow to each wait from the vehicle that ends it.

use nalgebra::Vector2;

use super::canvas::{Font, Point, Rect, Svg};
use super::marks::{Mark, RADIUS, arrowhead};
use super::palette::{INK, LANE, MUTED, PAPER, vehicle_pen};
use super::panel::round_step;
use super::pen::Pen;
use crate::formats::story::{Story, Wait, is_crowded};
use crate::formats::words::seconds;
use crate::model::{Cause, Plan, Problem, Road, Route, Time};

/// With more, their numbers and lines would hide the bars.
const FEW_REPAIRS: usize = 10;
const ROOM_FOR_END_TIME: f64 = 70.0;
/// Compact rows have no room for text on a wait, so a column lists whom each vehicle waits for.
const ROOM_FOR_AWAITED: f64 = 190.0;

/// The pixels of a row, and of its bars.
#[derive(Clone, Copy)]
struct Heights {
    row: f64,
    driving: f64,
    stop: f64,
}

const ROOMY: Heights = Heights { row: 44.0, driving: 7.0, stop: 20.0 };
const COMPACT: Heights = Heights { row: 15.0, driving: 3.0, stop: 10.0 };

struct Chart<'p> {
    problem: &'p Problem,
    area: Rect,
    seconds: f64,
    heights: Heights,
}

impl Chart<'_> {
    fn colour(&self, vehicle: usize) -> &'static str {
        vehicle_pen(self.problem, vehicle).colour
    }

    fn x(&self, seconds: f64) -> f64 {
        self.area.min.x + self.area.size().x * seconds / self.seconds
    }

    fn point(&self, vehicle: usize, time: Time) -> Point {
        Point::new(
            self.x(time.seconds()),
            self.area.min.y + (vehicle as f64 + 0.6) * self.heights.row,
        )
    }

    fn bar(&self, vehicle: usize, start: Time, end: Time, height: f64) -> Rect {
        let (left, right) = (self.point(vehicle, start), self.point(vehicle, end));
        Rect::new(left.x, left.y - height / 2.0, (right.x - left.x).max(1.0), height)
    }
}

pub(super) fn draw_timeline(svg: &mut Svg, problem: &Problem, plan: &Plan, story: &Story) {
    let is_compact = is_crowded(problem);
    let (heights, font) = if is_compact {
        (COMPACT, Font { colour: INK, ..Font::SMALL })
    } else {
        (ROOMY, Font::BODY)
    };
    let names = problem.vehicles().iter().map(|vehicle| font.fit(&vehicle.name, 300.0));
    let names: Vec<_> = names.collect();
    svg.row(8.0);
    let rows = svg.row(names.len() as f64 * heights.row + 4.0);
    let mut area = rows;
    area.min.x += names.iter().map(|name| font.width(name)).fold(0.0, f64::max) + 14.0;
    area.max.x -= ROOM_FOR_END_TIME + if is_compact { ROOM_FOR_AWAITED } else { 0.0 };
    let moving = plan.routes.iter().filter(|route| route.waypoints.len() > 1);
    let end = moving.map(Route::arrival).fold(plan.routes[0].arrival(), Time::max);
    let seconds = if end > Time::ZERO { end.seconds() } else { 1.0 };
    let chart = Chart { problem, area, seconds, heights };
    draw_axis(svg, &chart);
    for (vehicle, (name, route)) in names.iter().zip(&plan.routes).enumerate() {
        svg.text(Point::new(rows.min.x, chart.point(vehicle, Time::ZERO).y), name, font);
        draw_driving(svg, &chart, vehicle, route);
    }
    if is_compact {
        list_waits(svg, &chart, story);
    } else {
        draw_uses(svg, &chart, plan, story);
        draw_waits(svg, &chart, story);
    }
    draw_repairs(svg, &chart, story);
    let more = match (is_compact, problem.traffic()) {
        (true, _) => "Point at a wait to see whom it is for.",
        (false, None) => {
            "A line leads from a repair to the moment another vehicle enters that road."
        }
        (false, Some(_)) => {
            "A line leads from a vehicle to one that needs its repair, or waits for it to pass."
        }
    };
    svg.paragraph(
        &format!("Thin bar: driving. Thick: repairing. Hollow: waiting. {more}"),
        Font::SMALL,
    );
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
    if vehicle >= chart.problem.convoys().len() && route.waypoints.len() == 1 {
        svg.text(beside(Time::ZERO), "stays put", Font::SMALL);
        return;
    }
    let legs: Vec<_> = route.legs().collect();
    for nonstop in legs.chunk_by(|(_, end), (start, _)| end.arrive == start.depart) {
        let (start, end) = (nonstop[0].0.depart, nonstop[nonstop.len() - 1].1.arrive);
        let bar = chart.bar(vehicle, start, end, chart.heights.driving);
        svg.rect(bar, chart.colour(vehicle), Pen::NONE);
    }
    svg.text(
        beside(route.arrival()),
        &seconds(route.arrival()),
        Font { colour: INK, ..Font::SMALL },
    );
}

fn draw_repairs(svg: &mut Svg, chart: &Chart, story: &Story) {
    let bars = story.repairs.iter().map(|repair| {
        let bar = chart.bar(repair.vehicle, repair.start, repair.end, chart.heights.stop);
        (bar, chart.colour(repair.vehicle))
    });
    for (bar, colour) in bars.clone() {
        svg.rect(bar, colour, Pen::new(PAPER, (bar.size().x / 6.0).min(1.0)));
    }
    let mut drawn: Vec<Rect> = Vec::new();
    for (index, (bar, colour)) in bars.enumerate() {
        let badge = Rect::square(bar.centre(), RADIUS);
        let has_room = !is_crowded(chart.problem)
            && (story.repairs.len() <= FEW_REPAIRS || bar.size().x >= badge.size().x);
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
                start.y += (end.y - start.y).signum() * chart.heights.stop / 2.0;
                svg.line([start, end], pen);
                svg.circle(end, 3.5, PAPER, Pen::new(INK, 1.2));
            }
        }
    }
}

fn draw_wait(svg: &mut Svg, chart: &Chart, wait: &Wait) -> Rect {
    let bar = chart.bar(wait.vehicle, wait.start, wait.end, chart.heights.stop);
    let outline = Pen::new(chart.colour(wait.vehicle), 1.2);
    svg.with_tooltip(&wait.text, |svg| svg.rect(bar, PAPER, outline));
    bar
}

fn list_waits(svg: &mut Svg, chart: &Chart, story: &Story) {
    for wait in &story.waits {
        draw_wait(svg, chart, wait);
    }
    for vehicle in 0..chart.problem.vehicles().len() {
        let names = story.awaited_by(vehicle, chart.problem);
        let listing = |shown: usize| match names.len() - shown {
            0 => format!("waits for {}", names.join(", ")),
            more => format!("waits for {} +{more}", names[..shown].join(", ")),
        };
        let mut listings = (1..=names.len()).rev().map(listing);
        if let Some(text) = listings.find(|text| Font::SMALL.width(text) <= ROOM_FOR_AWAITED) {
            let y = chart.point(vehicle, Time::ZERO).y;
            svg.text(Point::new(chart.area.max.x + ROOM_FOR_END_TIME, y), &text, Font::SMALL);
        }
    }
}

fn draw_waits(svg: &mut Svg, chart: &Chart, story: &Story) {
    let font = Font { colour: INK, ..Font::SMALL };
    for wait in &story.waits {
        let Some(other) = wait.whom() else { continue };
        let (from, to) = (chart.point(other, wait.end), chart.point(wait.vehicle, wait.end));
        let down = Vector2::new(0.0, (to.y - from.y).signum());
        let tip = to - down * (chart.heights.stop / 2.0 + 5.0);
        let is_repair = matches!(wait.cause, Some(Cause::RepairBy(_)));
        let (height, colour) =
            if is_repair { (chart.heights.stop, INK) } else { (0.0, chart.colour(other)) };
        svg.line([from + down * height / 2.0, tip], Pen::new(colour, 1.2));
        arrowhead(svg, tip, down, 5.0, colour);
    }
    let bars: Vec<_> = story.waits.iter().map(|wait| draw_wait(svg, chart, wait)).collect();
    let mut written: Vec<Rect> = Vec::new();
    for (wait, bar) in story.waits.iter().zip(bars) {
        let width = font.width(&wait.text);
        if width < bar.size().x {
            svg.centred_text(bar.centre(), &wait.text, font);
            continue;
        }
        let left = (bar.max.x + 7.0).min(chart.area.max.x + ROOM_FOR_END_TIME - width);
        let is_free = |area: &Rect| !written.iter().any(|it| it.overlaps(*area));
        let places = [(left, bar.min.y - 12.0), (left, bar.max.y), (bar.min.x - width, bar.max.y)];
        let areas = places.map(|(left, top)| Rect::new(left, top, width, 11.0));
        if let Some(area) =
            areas.into_iter().filter(|area| area.min.x >= chart.area.min.x).find(is_free)
        {
            written.push(area);
            let (at, muted) = (Point::new(area.min.x, area.centre().y), Font::SMALL);
            svg.anchored_text(at, &wait.text, muted, "start", Pen::new(PAPER, 3.0));
        }
    }
}
