//! A LIF trajectory, and its length.

use nalgebra::{Point2, Vector2, Vector3};

use crate::formats::document::Value;
use crate::model::lif::Curve;

const MAX_DEGREE: usize = 15;
const STEPS_PER_SPAN: usize = 64;

pub(super) struct Nurbs {
    degree: usize,
    knots: Vec<f64>,
    /// Homogeneous: (x·w, y·w, w).
    points: Vec<Vector3<f64>>,
}

impl Nurbs {
    /// `None` for a trajectory with no control points, which editors write for a straight edge.
    /// An error says what is wrong with the curve.
    pub fn read(trajectory: Value<'_>) -> Result<Option<Self>, String> {
        if !trajectory.is_map() || trajectory.get("controlPoints").is_some_and(|p| !p.is_list()) {
            return Err("expected a mapping with a list of controlPoints".to_owned());
        }
        let points: Option<Vec<_>> =
            trajectory.any_items("controlPoints").map(control_point).collect();
        let points =
            points.ok_or("a control point needs x and y in metres, and no weight below 0")?;
        if points.is_empty() {
            return Ok(None);
        }
        let degree = trajectory.get("degree").map_or(Some(1), |v| v.index_below(MAX_DEGREE + 1));
        let degree = (degree.filter(|&degree| degree > 0))
            .ok_or_else(|| format!("the degree must be a whole number from 1 to {MAX_DEGREE}"))?;
        let knots: Option<Vec<_>> =
            trajectory.any_items("knotVector").map(Value::as_number).collect();
        let knots = knots.ok_or("the knotVector must hold numbers")?;
        let (count, needed) = (points.len(), points.len() + degree + 1);
        if count <= degree {
            return Err(format!(
                "a curve of degree {degree} needs more than {count} controlPoints"
            ));
        }
        if knots.len() != needed || !knots.is_sorted() || knots[degree] >= knots[count] {
            return Err(format!(
                "{count} control points of degree {degree} need {needed} rising knots, found {}",
                knots.len()
            ));
        }
        Ok(Some(Self { degree, knots, points }))
    }

    pub fn length(&self) -> f64 {
        self.spans().map(|span| self.span_length(span)).sum()
    }

    /// Points along it, both ends included.
    pub fn centre_line(&self) -> Vec<Point2<f64>> {
        let samples = self.spans().flat_map(|span| self.samples(span).into_iter().step_by(4));
        let mut line: Vec<Point2<f64>> =
            samples.filter(|point| point.norm().is_finite()).map(Point2::from).collect();
        line.dedup_by(|a, b| (*a - *b).norm() < 1e-9);
        line
    }

    /// The same curve as VDA 5050 takes it.
    pub fn curve(&self) -> Curve {
        let (first, last) = (self.knots[0], self.knots[self.knots.len() - 1]);
        // A point of no weight has no place, and needs none.
        let plain = |it: &Vector3<f64>| (Point2::from_homogeneous(*it).unwrap_or_default(), it.z);
        Curve {
            degree: self.degree,
            knots: self.knots.iter().map(|knot| (knot - first) / (last - first)).collect(),
            control_points: self.points.iter().map(plain).collect(),
        }
    }

    fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.points.len()).filter(|&i| self.knots[i] < self.knots[i + 1])
    }

    fn samples(&self, span: usize) -> Vec<Vector2<f64>> {
        let (start, width) = (self.knots[span], self.knots[span + 1] - self.knots[span]);
        (0..=STEPS_PER_SPAN)
            .map(|step| self.point(span, start + width * step as f64 / STEPS_PER_SPAN as f64))
            .collect()
    }

    fn span_length(&self, span: usize) -> f64 {
        let samples = self.samples(span);
        let polyline = |stride: usize| -> f64 {
            // Where all weights vanish there is no point.
            let points = samples.iter().step_by(stride).filter(|point| point.norm().is_finite());
            points.clone().zip(points.skip(1)).map(|(a, b)| (b - a).norm()).sum()
        };
        // A polyline's error falls with the square of its step, so two of them cancel it.
        (4.0 * polyline(1) - polyline(2)) / 3.0
    }

    /// De Boor's algorithm.
    fn point(&self, span: usize, parameter: f64) -> Vector2<f64> {
        let first = span - self.degree;
        let mut blend = [Vector3::zeros(); MAX_DEGREE + 1];
        blend[..=self.degree].copy_from_slice(&self.points[first..=span]);
        for round in 1..=self.degree {
            for i in (round..=self.degree).rev() {
                let (low, high) = (self.knots[first + i], self.knots[span + 1 + i - round]);
                blend[i] = blend[i - 1].lerp(&blend[i], (parameter - low) / (high - low));
            }
        }
        blend[self.degree].xy() / blend[self.degree].z
    }
}

fn control_point(entry: Value<'_>) -> Option<Vector3<f64>> {
    let (x, y) = (entry.get("x")?.as_number()?, entry.get("y")?.as_number()?);
    let weight = entry.get("weight").map_or(Some(1.0), Value::as_number)?;
    (weight >= 0.0).then(|| Vector3::new(x, y, 1.0) * weight)
}
