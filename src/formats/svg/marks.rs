//! The symbols of maps and legends. Each has a shape of its own, so none relies on colour.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::canvas::{Font, Point, Rect, Svg};
use super::palette::{IMPEDIMENT, INK, MUTED, PAPER};
use super::pen::Pen;

pub const RADIUS: f64 = 8.0;

#[derive(Clone, Copy)]
pub enum Mark {
    /// A short piece of a line.
    Line(Pen),
    OneWay,
    Impediment,
    /// An impediment that the convoy cannot cross until it is repaired.
    Blockage,
    Start(&'static str),
    Goal(&'static str),
    Wait(&'static str),
    /// A repair, or a rank.
    Number(usize, &'static str),
    LevelChange,
    /// A place with no value.
    Missing,
}

impl Mark {
    pub fn draw(self, svg: &mut Svg, at: Point, radius: f64) {
        let offset = |x: f64, y: f64| at + Vector2::new(x, y) * radius;
        let rim = Pen::new(PAPER, radius / 6.0);
        let cross =
            [[offset(-0.6, -0.6), offset(0.6, 0.6)], [offset(-0.6, 0.6), offset(0.6, -0.6)]];
        match self {
            Self::Line(pen) => svg.line([offset(-1.4, 0.0), offset(1.4, 0.0)], pen),
            Self::OneWay => arrowhead(svg, at, Vector2::x(), 0.7 * radius, MUTED),
            Self::Impediment => {
                svg.lines(cross, Pen::new(PAPER, 0.65 * radius));
                svg.lines(cross, Pen::new(IMPEDIMENT, 0.38 * radius));
            }
            Self::Blockage => {
                svg.circle(at, 0.95 * radius, IMPEDIMENT, rim);
                svg.line([offset(-0.6, 0.0), offset(0.6, 0.0)], Pen::new(PAPER, 0.35 * radius));
            }
            Self::Start(colour) => svg.rect(Rect::square(at, 0.85 * radius), colour, rim),
            Self::Goal(colour) => {
                let corners = (0..10).map(|corner| {
                    let (sin, cos) = (f64::from(corner) * TAU / 10.0).sin_cos();
                    let reach = if corner % 2 == 0 { 1.45 } else { 0.62 };
                    offset(sin * reach, -cos * reach)
                });
                svg.polygon(corners, colour, rim);
            }
            Self::Wait(colour) => {
                svg.circle(at, 0.95 * radius, PAPER, Pen::new(colour, 0.22 * radius));
                let bars = [-0.27, 0.27].map(|x| [offset(x, -0.48), offset(x, 0.48)]);
                svg.lines(bars, Pen::new(colour, 0.28 * radius));
            }
            Self::Number(number, colour) => {
                svg.circle(at, 1.1 * radius, PAPER, Pen::new(colour, 0.3 * radius));
                let size = radius
                    * match number {
                        0..10 => 1.35,
                        10..100 => 1.15,
                        _ => 0.85,
                    };
                svg.centred_text(
                    at,
                    &number.to_string(),
                    Font { size: size.round(), ..Font::STRONG },
                );
            }
            Self::LevelChange => {
                let corners = [(0.0, -0.9), (0.9, 0.0), (0.0, 0.9), (-0.9, 0.0)];
                svg.polygon(corners.map(|(x, y)| offset(x, y)), PAPER, Pen::new(INK, radius / 5.0));
            }
            Self::Missing => svg.lines(cross, Pen::new(MUTED, 0.25 * radius)),
        }
    }
}

/// A triangle about `at` that points along the unit vector `heading`.
pub fn arrowhead(svg: &mut Svg, at: Point, heading: Vector2<f64>, size: f64, colour: &str) {
    let (ahead, aside) = (heading * size, right_of(heading) * 0.75 * size);
    svg.polygon(
        [at + ahead, at - 0.7 * ahead + aside, at - 0.7 * ahead - aside],
        colour,
        Pen::NONE,
    );
}

/// A quarter turn clockwise on the page.
pub fn right_of(heading: Vector2<f64>) -> Vector2<f64> {
    Vector2::new(-heading.y, heading.x)
}
