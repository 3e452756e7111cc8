//! A plan as a picture: routes on the map, and a timeline under it.

use nalgebra::Vector2;

use super::canvas::{Font, Rect, Svg};
use super::labels::Labels;
use super::legend::legend;
use super::marks::{Mark, RADIUS};
use super::palette::{INK, MUTED, goal_colour, vehicle_pen};
use super::panel::{Panel, View};
use super::pen::Pen;
use super::roads::map_legend;
use super::routes::draw_routes;
use super::timeline::draw_timeline;
use crate::formats::story::{Story, is_crowded, saving, verdict};
use crate::model::{Plan, Problem, Route};

/// A plan for `problem` as an SVG picture: a panel for each level, a legend and a timeline.
pub fn plan_svg(problem: &Problem, plan: &Plan) -> String {
    let (graph, story) = (problem.graph(), Story::of(problem, plan));
    let mut svg = Svg::new(&verdict(problem, plan));
    svg.paragraph(&saving(problem, plan), Font::BODY);
    let mut close_ups = Vec::new();
    for mut panel in Panel::lay_out(&mut svg, graph, View::of_levels(graph)) {
        panel.draw(&mut svg, |panel, svg| {
            let close_up = close_up(panel, plan);
            if let Some(view) = &close_up {
                let corners = [view.bounds.min, view.bounds.max].map(|at| panel.project(at));
                let outline = Rect::around(corners).unwrap_or(panel.frame).grown(RADIUS);
                svg.rect(outline, "none", Pen { dashes: "4 3", ..Pen::new(INK, 1.0) });
            }
            draw_plan(svg, panel, problem, plan, close_up.is_none().then_some(&story));
            close_ups.extend(close_up);
        });
    }
    for mut panel in Panel::lay_out(&mut svg, graph, close_ups) {
        panel.draw(&mut svg, |panel, svg| draw_plan(svg, panel, problem, plan, Some(&story)));
    }
    svg.row(6.0);
    legend(&mut svg, &legend_entries(problem, &story));
    draw_timeline(&mut svg, problem, plan, &story);
    svg.finish()
}

/// A second, closer view where the routes fill only a small part of a dense map.
fn close_up<'g>(panel: &Panel<'g>, plan: &Plan) -> Option<View<'g>> {
    const DENSE_SPACING: f64 = 24.0;
    const LEAST_GAIN: f64 = 2.0;
    let moving = plan.routes.iter().filter(|route| route.waypoints.len() > 1);
    let visited = moving.flat_map(|route| &route.waypoints).map(|waypoint| waypoint.vertex);
    let here = visited.filter(|&vertex| panel.place(vertex).is_some());
    let bounds = Rect::around(here.map(|vertex| panel.graph.vertex(vertex).position()))?;
    // A level that the routes only pass by lift has nothing to show.
    let has_legs = bounds.size().max() > 0.0;
    let bounds = bounds.grown(panel.spacing / panel.scale);
    let gain = panel.frame.size().component_div(&(bounds.size() * panel.scale)).min();
    let title = match panel.view.title.as_str() {
        "" => "Close-up".to_owned(),
        level => format!("{level}, close-up"),
    };
    (has_legs && panel.spacing < DENSE_SPACING && gain >= LEAST_GAIN).then(|| View {
        level: panel.view.level,
        vertices: panel.view.vertices.clone(),
        bounds,
        title,
    })
}

/// Without the story, repairs and waits are left to a close-up.
fn draw_plan(
    svg: &mut Svg,
    panel: &mut Panel<'_>,
    problem: &Problem,
    plan: &Plan,
    story: Option<&Story>,
) {
    let graph = problem.graph();
    // Many marks shrink, and lie under the routes; a few stay on top.
    let marks_on_top = problem.impediments().len() <= 100;
    if !marks_on_top {
        panel.draw_impediments(svg, problem.impediments());
    }
    let covered = draw_routes(svg, panel, problem, &plan.routes);
    if marks_on_top {
        panel.draw_impediments(svg, problem.impediments());
    }
    let mut labels = Labels::new(is_crowded(problem));
    // Colours alone cannot tell several convoys apart.
    let has_several = problem.convoys().len() > 1;
    for (index, (convoy, &goal)) in problem.convoys().iter().zip(problem.goals()).enumerate() {
        let note =
            (has_several && !is_crowded(problem)).then(|| format!("goal of {}", convoy.name));
        labels.mark(svg, panel, goal, Mark::Goal(goal_colour(problem, index)), note);
    }
    for (index, vehicle) in problem.vehicles().iter().enumerate() {
        let mark = Mark::Start(vehicle_pen(problem, index).colour);
        let what = if is_crowded(problem) { "" } else { "start of " };
        labels.mark(
            svg,
            panel,
            vehicle.start,
            mark,
            has_several.then(|| format!("{what}{}", vehicle.name)),
        );
    }
    for wait in story.iter().flat_map(|story| &story.waits) {
        let mark = Mark::Wait(vehicle_pen(problem, wait.vehicle).colour);
        let text = format!("{} {}", problem.vehicles()[wait.vehicle].name, wait.text);
        svg.with_tooltip(&text, |svg| labels.mark(svg, panel, wait.vertex, mark, None));
    }
    for (from, to) in plan.routes.iter().flat_map(Route::legs) {
        if panel.place(to.vertex).is_none() {
            let note = format!("to {}", graph.vertex(to.vertex).level);
            labels.mark(svg, panel, from.vertex, Mark::LevelChange, Some(note));
        }
    }
    for area in covered {
        panel.keep_clear(area);
    }
    if let Some(story) = story {
        draw_repairs(svg, panel, problem, story);
    }
    labels.write(svg, panel);
}

/// Each repair's number stands beside its road, on a stalk. In a crowd some find no room.
fn draw_repairs(svg: &mut Svg, panel: &mut Panel<'_>, problem: &Problem, story: &Story) {
    const SIDES: [(f64, f64); 8] = [
        (0.0, -1.0),
        (0.0, 1.0),
        (-1.0, 0.0),
        (1.0, 0.0),
        (-0.8, -0.8),
        (0.8, 0.8),
        (0.8, -0.8),
        (-0.8, 0.8),
    ];
    let radius = if story.repairs.len() <= 30 { RADIUS } else { 0.8 * RADIUS };
    for (index, repair) in story.repairs.iter().enumerate() {
        let road = panel.middle(repair.from, repair.to).filter(|&at| panel.frame.contains(at));
        let Some(road) = road else { continue };
        let colour = vehicle_pen(problem, repair.vehicle).colour;
        let mut steps = [2.9, 4.5]
            .into_iter()
            .flat_map(|far| SIDES.map(|(x, y)| Vector2::new(x, y) * far * radius));
        if let Some(step) =
            steps.find(|step| panel.is_free(Rect::square(road + step, 1.2 * radius)))
        {
            let foot = road + step.normalize() * (panel.spacing / 5.0).min(RADIUS);
            svg.line([foot, road + step], Pen::new(colour, 1.5));
            panel.mark(svg, Mark::Number(index + 1, colour), road + step, radius);
        }
    }
}

fn legend_entries<'p>(problem: &'p Problem, story: &Story) -> Vec<(Mark, &'p str)> {
    // In a crowd, the timeline is the key to the colours.
    let vehicles = problem.vehicles().iter().enumerate().filter(|_| !is_crowded(problem));
    let mut entries: Vec<_> = vehicles
        .map(|(index, v)| (Mark::Line(vehicle_pen(problem, index)), v.name.as_str()))
        .collect();
    entries.extend([(Mark::Start(MUTED), "start"), (Mark::Goal(INK), "goal")]);
    entries.extend(story.repairs.first().map(|_| (Mark::Number(1, MUTED), "repair, in order")));
    entries.extend(story.waits.first().map(|_| (Mark::Wait(MUTED), "wait")));
    entries.extend(map_legend(problem.graph(), problem.impediments()));
    entries
}
