//! The rules of single file, as the replay checks them. The search has its own copy, on purpose.

use nalgebra::Point2;
use rustc_hash::FxHashMap;

use super::{EdgeId, Problem, RoadGraph, Route, Time, VertexId, Waypoint};

/// Metres by which a distance may fall short through rounding.
const ROUNDING: f64 = 1e-9;

/// What one vehicle occupies at one moment: a leg, or with equal ends a vertex.
#[derive(Clone, Copy)]
pub(super) struct Occupied {
    ends: [VertexId; 2],
    edge: Option<EdgeId>,
}

type Line<'a> = (&'a str, [Point2<f64>; 2]);

impl Occupied {
    fn standing(at: &Waypoint) -> Self {
        Self { ends: [at.vertex; 2], edge: None }
    }

    pub(super) fn driving(from: &Waypoint, to: &Waypoint) -> Self {
        Self { ends: [from.vertex, to.vertex], edge: to.edge }
    }

    fn zones(self, graph: &RoadGraph) -> impl Iterator<Item = &str> {
        let at_ends = self.ends.into_iter().map(|end| &graph.vertex(end).zone);
        at_ends.chain(self.edge.map(|edge| &graph.edge(edge).zone)).filter_map(Option::as_deref)
    }

    /// A leg between levels occupies only its two ends.
    fn lines(self, graph: &RoadGraph) -> impl Iterator<Item = Line<'_>> {
        let [a, b] = self.ends.map(|end| graph.vertex(end));
        let pairs =
            if a.level == b.level { [Some((a, b)), None] } else { [Some((a, a)), Some((b, b))] };
        pairs.into_iter().flatten().map(|(a, b)| (&*a.level, [a.position(), b.position()]))
    }

    /// The rule that two vehicles break by occupying these at once.
    pub(super) fn clash(
        self,
        other: Self,
        graph: &RoadGraph,
        clearance: f64,
    ) -> Option<&'static str> {
        if self.ends.iter().any(|end| other.ends.contains(end)) {
            return Some("another vehicle occupies the same vertex");
        }
        if self.zones(graph).any(|zone| other.zones(graph).any(|theirs| theirs == zone)) {
            return Some("another vehicle is in the same zone");
        }
        let is_near = |(level, line): Line| {
            other.lines(graph).any(|(theirs, other)| {
                level == theirs && distance(line, other) < clearance - ROUNDING
            })
        };
        self.lines(graph).any(is_near).then_some("another vehicle is closer than the clearance")
    }
}

fn distance(first: [Point2<f64>; 2], second: [Point2<f64>; 2]) -> f64 {
    // On one line, rounding alone decides the sides. An end that near is measured below.
    let straddles = |[a, b]: [Point2<f64>; 2], ends: [Point2<f64>; 2]| {
        let [c, d] = ends.map(|end| (b - a).perp(&(end - a)));
        c * d < 0.0 && c.abs().min(d.abs()) > ROUNDING * (b - a).norm()
    };
    if straddles(first, second) && straddles(second, first) {
        return 0.0;
    }
    let nearest_end = |[a, b]: [Point2<f64>; 2], ends: [Point2<f64>; 2]| {
        let [c, d] = ends.map(|end| {
            let along = (end - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE);
            (a + (b - a) * along.clamp(0.0, 1.0) - end).norm()
        });
        c.min(d)
    };
    nearest_end(first, second).min(nearest_end(second, first))
}

struct Stay {
    since: Time,
    until: Time,
    vehicle: usize,
    waypoint: usize,
    occupied: Occupied,
}

/// Two stays can clash only if they have one of these in common.
#[derive(PartialEq, Eq, Hash)]
enum Vicinity<'a> {
    Vertex(VertexId),
    Zone(&'a str),
    Square(i64, i64),
}

/// The vehicle, waypoint and rule of the earliest moment at which two vehicles are not apart.
pub(super) fn first_meeting(
    problem: &Problem,
    routes: &[Route],
) -> Option<(usize, usize, &'static str)> {
    let (graph, clearance) = (&**problem.graph(), problem.traffic()?.clearance());
    let mut stays = stays(routes);
    stays.sort_by_key(|stay| stay.since);
    let side = square_side(graph, &stays).max(clearance);
    let mut present: FxHashMap<Vicinity, Vec<&Stay>> = FxHashMap::default();
    let mut around = Vec::new();
    for stay in &stays {
        around.extend(stay.occupied.zones(graph).map(Vicinity::Zone));
        if clearance == 0.0 {
            around.extend(stay.occupied.ends.map(Vicinity::Vertex));
        }
        for (_, [a, b]) in stay.occupied.lines(graph).filter(|_| clearance > 0.0) {
            let span = |a: f64, b: f64| {
                ((a.min(b) - clearance) / side).floor() as i64..=(a.max(b) / side).floor() as i64
            };
            let column = |x| span(a.y, b.y).map(move |y| Vicinity::Square(x, y));
            around.extend(span(a.x, b.x).flat_map(column));
        }
        for vicinity in around.drain(..) {
            let there = present.entry(vicinity).or_default();
            there.retain(|other| other.until > stay.since);
            let mut others = there.iter().filter(|other| other.vehicle != stay.vehicle);
            if let Some(rule) =
                others.find_map(|it| stay.occupied.clash(it.occupied, graph, clearance))
            {
                return Some((stay.vehicle, stay.waypoint, rule));
            }
            there.push(stay);
        }
    }
    None
}

/// Each vehicle occupies its start from time 0, and its last vertex for ever.
fn stays(routes: &[Route]) -> Vec<Stay> {
    let mut stays = Vec::new();
    for (vehicle, route) in routes.iter().enumerate() {
        let mut since = Time::ZERO;
        let mut stay_until = |until, waypoint, occupied| {
            if until > since {
                stays.push(Stay { since, until, vehicle, waypoint, occupied });
            }
            since = until;
        };
        for (index, (from, to)) in route.legs().enumerate() {
            stay_until(from.depart, index, Occupied::standing(from));
            stay_until(to.arrive, index + 1, Occupied::driving(from, to));
        }
        if let Some(last) = route.waypoints.last() {
            stay_until(Time::NEVER, route.waypoints.len() - 1, Occupied::standing(last));
        }
    }
    stays
}

/// Metres: squares so large that a usual leg covers few, and the longest a thousand.
fn square_side(graph: &RoadGraph, stays: &[Stay]) -> f64 {
    let lines = stays.iter().flat_map(|stay| stay.occupied.lines(graph));
    let lengths = lines.map(|(_, [a, b])| (b - a).norm());
    let (total, longest) = lengths.fold((0.0, 0.0), |(sum, most), it| (sum + it, it.max(most)));
    (3.0 * total / stays.len() as f64).max(longest / 30.0)
}
