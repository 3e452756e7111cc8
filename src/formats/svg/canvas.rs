//! SVG elements. Units are pixels, with y downwards.

use std::fmt::{self, Write};

use nalgebra::{Point2, Vector2};

use super::palette::{INK, MUTED, PAPER};
use super::pen::Pen;

pub const WIDTH: f64 = 1000.0;
pub const MARGIN: f64 = 20.0;

pub type Point = Point2<f64>;

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub colour: &'static str,
    pub bold: bool,
}

impl Font {
    pub const BODY: Self = Self { size: 13.0, colour: INK, bold: false };
    pub const STRONG: Self = Self { bold: true, ..Self::BODY };
    pub const SMALL: Self = Self { size: 11.0, colour: MUTED, bold: false };

    /// An estimate that errs on the wide side, since the viewer chooses the typeface.
    pub fn width(self, text: &str) -> f64 {
        let em = |character| match character {
            'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' => 0.33,
            'f' | 'r' | 't' | '-' | '(' | ')' => 0.42,
            '_' | 'c' | 's' | 'z' => 0.55,
            'a'..='l' | 'n'..='v' | 'x' | 'y' | '0'..='9' => 0.64,
            'A'..='L' | 'N'..='V' | 'X'..='Z' => 0.78,
            _ => 1.0,
        };
        let ems: f64 = text.chars().map(em).sum();
        ems * self.size * if self.bold { 1.14 } else { 1.0 }
    }

    /// The text, cut short to fit a width. Not for labels on a map, where half a name misleads.
    pub fn fit(self, text: &str, width: f64) -> String {
        let mut kept = text.to_owned();
        if self.width(text) > width {
            while self.width(&kept) + self.size > width && kept.pop().is_some() {}
            kept.push('…');
        }
        kept
    }
}

#[derive(Clone, Copy)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn new(left: f64, top: f64, width: f64, height: f64) -> Self {
        Self { min: Point::new(left, top), max: Point::new(left + width, top + height) }
    }

    pub fn square(centre: Point, radius: f64) -> Self {
        Self { min: centre, max: centre }.grown(radius)
    }

    /// `None` without points.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let squares = points.into_iter().map(|point| Self::square(point, 0.0));
        squares.reduce(|a, b| Self { min: a.min.inf(&b.min), max: a.max.sup(&b.max) })
    }

    pub fn grown(self, by: f64) -> Self {
        Self { min: self.min - Vector2::repeat(by), max: self.max + Vector2::repeat(by) }
    }

    pub fn size(self) -> Vector2<f64> {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    pub fn contains(self, point: Point) -> bool {
        self.min <= point && point <= self.max
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min <= other.max && other.min <= self.max
    }
}

/// A user's text as XML text or as an attribute's value.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&apos;"),
            // XML has no way to write these.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A page that is [`WIDTH`] wide and grows downwards.
pub struct Svg {
    title: String,
    body: String,
    /// Where the next row starts.
    pub bottom: f64,
}

impl Svg {
    /// A page that starts with its title.
    pub fn new(title: &str) -> Self {
        let mut svg = Self { title: escape(title), body: String::new(), bottom: MARGIN - 6.0 };
        svg.paragraph(title, Font { size: 15.0, ..Font::STRONG });
        svg
    }

    pub fn finish(self) -> String {
        let (height, Self { title, body, .. }) = ((self.bottom + MARGIN).ceil(), self);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             stroke-linejoin=\"round\">\n<title>{title}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"{PAPER}\"/>\n{body}</svg>\n"
        )
    }

    /// Takes the next row of the page.
    pub fn row(&mut self, height: f64) -> Rect {
        self.bottom += height;
        Rect::new(MARGIN, self.bottom - height, WIDTH - 2.0 * MARGIN, height)
    }

    /// Text on as many new rows as it needs.
    pub fn paragraph(&mut self, text: &str, font: Font) {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if font.width(line) + font.width(word) < WIDTH - 2.0 * MARGIN => {
                    line.extend([" ", word]);
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for line in lines {
            let row = self.row(1.5 * font.size);
            self.text(Point::new(row.min.x, row.centre().y), &line, font);
        }
    }

    fn element(&mut self, element: fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.body, "{element}");
    }

    /// Hides what is drawn outside `area` until [`Self::end_clip`].
    pub fn begin_clip(&mut self, area: Rect) {
        let id = self.body.len();
        self.element(format_args!(r#"<clipPath id="clip{id}">"#));
        self.rect(area, PAPER, Pen::NONE);
        self.element(format_args!(r#"</clipPath><g clip-path="url(#clip{id})">"#));
    }

    pub fn end_clip(&mut self) {
        self.element(format_args!("</g>"));
    }

    /// Several polylines as one element, which keeps a large map's file small.
    pub fn lines<L: IntoIterator<Item = Point>>(
        &mut self,
        lines: impl IntoIterator<Item = L>,
        pen: Pen,
    ) {
        // Viewers refuse attributes of many megabytes.
        const LONGEST_PATH: usize = 100_000;
        let mut lines = lines.into_iter().peekable();
        let mut path = String::new();
        while let Some(line) = lines.next() {
            extend_path(&mut path, line);
            if path.len() > LONGEST_PATH || lines.peek().is_none() {
                self.element(format_args!(r#"<path d="{path}" fill="none"{pen}/>"#));
                path.clear();
            }
        }
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, pen: Pen) {
        self.lines([points], pen);
    }

    pub fn polygon(&mut self, points: impl IntoIterator<Item = Point>, fill: &str, pen: Pen) {
        let mut path = String::new();
        extend_path(&mut path, points);
        self.element(format_args!(r#"<path d="{path}z" fill="{fill}"{pen}/>"#));
    }

    pub fn circle(&mut self, centre: Point, radius: f64, fill: &str, pen: Pen) {
        self.element(format_args!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{radius:.1}" fill="{fill}"{pen}/>"#,
            centre.x, centre.y
        ));
    }

    pub fn rect(&mut self, area: Rect, fill: &str, pen: Pen) {
        let (Rect { min, .. }, size) = (area, area.size());
        self.element(format_args!(
            r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" fill="{fill}"{pen}/>"#,
            min.x, min.y, size.x, size.y
        ));
    }

    /// What `draw` adds shows this text under the pointer.
    pub fn with_tooltip(&mut self, text: &str, draw: impl FnOnce(&mut Self)) {
        self.element(format_args!("<g><title>{}</title>", escape(text)));
        draw(self);
        self.element(format_args!("</g>"));
    }

    /// Text that starts at a point, halfway up its letters.
    pub fn text(&mut self, left: Point, text: &str, font: Font) {
        self.anchored_text(left, text, font, "start", Pen::NONE);
    }

    pub fn centred_text(&mut self, centre: Point, text: &str, font: Font) {
        self.anchored_text(centre, text, font, "middle", Pen::NONE);
    }

    /// `anchor` is a `text-anchor`; a `halo` keeps the text legible over lines.
    pub fn anchored_text(&mut self, at: Point, text: &str, font: Font, anchor: &str, halo: Pen) {
        let (x, y, text) = (at.x, at.y + 0.35 * font.size, escape(text));
        let Font { size, colour, bold } = font;
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        let order = if halo.width > 0.0 { r#" paint-order="stroke""# } else { "" };
        self.element(format_args!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\" \
             text-anchor=\"{anchor}\"{weight}{halo}{order}>{text}</text>"
        ));
    }
}

fn extend_path(path: &mut String, points: impl IntoIterator<Item = Point>) {
    for (index, point) in points.into_iter().enumerate() {
        let _ = write!(path, "{}{:.1} {:.1}", if index == 0 { 'M' } else { 'L' }, point.x, point.y);
    }
}
