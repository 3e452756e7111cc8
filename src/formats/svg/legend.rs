//! The legend.

use nalgebra::Vector2;

use super::canvas::{Font, Point, Svg};
use super::marks::{Mark, RADIUS};

const ROW_HEIGHT: f64 = 24.0;
const MARK_WIDTH: f64 = 28.0;
const LONGEST_TEXT: f64 = 300.0;

/// Draws the entries on as many new rows as they need.
pub fn legend(svg: &mut Svg, entries: &[(Mark, &str)]) {
    let font = Font { size: 12.0, ..Font::BODY };
    let mut row = svg.row(ROW_HEIGHT);
    for &(mark, text) in entries {
        let text = font.fit(text, LONGEST_TEXT);
        let width = MARK_WIDTH + font.width(&text);
        if width > row.size().x {
            row = svg.row(ROW_HEIGHT);
        }
        let left = Point::new(row.min.x, row.centre().y);
        let indent = if matches!(mark, Mark::Line(_)) { 11.0 } else { 15.0 };
        mark.draw(svg, left + Vector2::new(indent, 0.0), 0.9 * RADIUS);
        svg.text(left + Vector2::new(MARK_WIDTH, 0.0), &text, font);
        row.min.x += width + 10.0;
    }
}
