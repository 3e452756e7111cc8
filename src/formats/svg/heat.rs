//! A ranking of waiting places as a heat map.

use rstar::RTree;

use super::canvas::{Font, Point, Rect, Svg};
use super::legend::legend;
use super::marks::{Mark, RADIUS};
use super::palette::{INK, MUTED, PAPER, heat};
use super::panel::{Panel, View};
use super::pen::Pen;
use super::roads::map_legend;
use crate::formats::staging_report::summary;
use crate::formats::words::seconds;
use crate::model::{RoadGraph, Time};
use crate::solver::staging::{Spot, Staging};

const NUMBERED: usize = 3;
const LARGEST_TILE: f64 = 34.0;
const UNPROVEN: Pen = Pen { dashes: "2 2", ..Pen::new(INK, 2.0) };

/// The mean cost from each candidate vertex of `map`, as an SVG heat map.
pub fn staging_svg(map: &RoadGraph, staging: &Staging) -> String {
    let mut svg = Svg::new("Mean cost by where the service vehicle waits");
    for line in summary(map, staging) {
        svg.paragraph(&line, Font::BODY);
    }
    let costs = staging.spots.iter().filter_map(|spot| spot.mean_cost);
    let range = costs.clone().min().zip(costs.max());
    for mut panel in Panel::lay_out(&mut svg, map, View::of_levels(map)) {
        panel.draw(&mut svg, |panel, svg| draw_spots(svg, panel, staging, range));
    }
    if let Some(range) = range {
        draw_scale(&mut svg, range);
    }
    let mut entries = vec![(Mark::Number(1, MUTED), "rank")];
    if staging.spots.iter().any(|spot| spot.unproven > 0) {
        entries.push((Mark::Line(UNPROVEN), "outline: not proven optimal"));
    }
    if staging.spots.iter().any(|spot| spot.mean_cost.is_none()) {
        entries.push((Mark::Missing, "no plan in some scenario"));
    }
    entries.extend(map_legend(map, &[]));
    legend(&mut svg, &entries);
    svg.finish()
}

fn draw_spots(
    svg: &mut Svg,
    panel: &mut Panel<'_>,
    staging: &Staging,
    range: Option<(Time, Time)>,
) {
    let ranked = staging.spots.iter().enumerate();
    let shown: Vec<(usize, &Spot, Point)> =
        ranked.filter_map(|(rank, spot)| Some((rank, spot, panel.place(spot.vertex)?))).collect();
    let radius = tile_side(shown.iter().map(|&(.., at)| at)) / 2.0;
    // Where tiles overlap, the better one shows.
    for &(_, spot, at) in shown.iter().rev() {
        if let Some((cost, (least, most))) = spot.mean_cost.zip(range) {
            let fraction = (cost - least).seconds() / (most - least).seconds().max(1e-9);
            let colour = if fraction < 0.5 { INK } else { PAPER };
            let outline = Pen { colour, width: UNPROVEN.width.min(radius / 4.0), ..UNPROVEN };
            let outline = if spot.unproven > 0 { outline } else { Pen::NONE };
            svg.rect(Rect::square(at, radius), &heat(fraction), outline);
        } else {
            Mark::Missing.draw(svg, at, radius.min(RADIUS));
        }
    }
    let is_numbered =
        |&&(rank, spot, _): &&(usize, &Spot, Point)| rank < NUMBERED && spot.mean_cost.is_some();
    let best: Vec<_> = shown.iter().take(NUMBERED).filter(is_numbered).collect();
    // On a fine map the runners-up lie under the winner.
    let best: Vec<_> = (best.iter().enumerate())
        .filter(|(i, (.., at))| {
            best[..*i].iter().all(|(.., other)| (at - other).norm() > 2.0 * RADIUS)
        })
        .map(|(_, &&entry)| entry)
        .collect();
    for &(rank, _, at) in &best {
        panel.mark(svg, Mark::Number(rank + 1, INK), at, RADIUS);
    }
    for &(_, spot, at) in &best {
        let id = &panel.graph.vertex(spot.vertex).id;
        panel.label(svg, at, radius.max(RADIUS) + 2.0, id, Font { size: 12.0, ..Font::STRONG });
    }
    for &(.., at) in &shown {
        panel.keep_clear(Rect::square(at, radius));
    }
    panel.name_vertices(svg, radius.min(11.0) + 8.0, |v| best.iter().all(|b| b.1.vertex != v));
}

/// Tiles of the usual distance between neighbours cover a grid without gaps.
fn tile_side(places: impl Iterator<Item = Point>) -> f64 {
    let mut places: Vec<_> = places.map(|at| [at.x, at.y]).collect();
    places.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    places.dedup();
    let tree = RTree::bulk_load(places);
    let to_neighbour = |place| tree.nearest_neighbor_iter_with_distance_2(place).nth(1);
    let mut squares: Vec<_> = tree.iter().filter_map(to_neighbour).map(|(_, d)| d).collect();
    squares.sort_unstable_by(f64::total_cmp);
    let usual = squares.get(squares.len() / 2).map_or(LARGEST_TILE, |square| square.sqrt());
    (usual + 0.4).clamp(2.0, LARGEST_TILE)
}

fn draw_scale(svg: &mut Svg, (least, most): (Time, Time)) {
    const STEPS: u32 = 50;
    const STEP_WIDTH: f64 = 6.0;
    let row = svg.row(34.0);
    let (best, y) = (format!("best, {}", seconds(least)), row.centre().y + 2.0);
    let left = row.min.x + Font::BODY.width(&best) + 6.0;
    svg.text(Point::new(row.min.x, y), &best, Font::BODY);
    for step in 0..STEPS {
        let area = Rect::new(left + f64::from(step) * STEP_WIDTH, y - 7.0, STEP_WIDTH + 0.5, 14.0);
        svg.rect(area, &heat(f64::from(step) / f64::from(STEPS - 1)), Pen::NONE);
    }
    let right = left + f64::from(STEPS) * STEP_WIDTH + 8.0;
    svg.text(Point::new(right, y), &format!("{}, worst", seconds(most)), Font::BODY);
}
