//! The node that lays a robot's map over the site's drawing, from pairs of reference points.

use std::process::ExitCode;
use std::time::Duration;

use nalgebra::Point2;
use r2r::tf2_msgs::msg::TFMessage;

use super::parameters::{Parameters, Reader, invalid};
use super::qos;
use super::runtime::{self, NodeError};
use super::tf::transform_message;
use crate::control::frames::{Alignment, align};
use crate::model::layout::Pose;

/// Runs the `map_alignment` node until a signal stops it.
pub fn map_alignment() -> ExitCode {
    runtime::run("map_alignment", |runtime| {
        let (mut parameters, ([site, robot], fit)) = Parameters::declare(runtime, read_parameters)?;
        let (position, heading) =
            (fit.transform * Point2::origin(), fit.transform.rotation.angle());
        let outlet = runtime.advertise("/tf_static", qos::LATCHED)?;
        let transform =
            transform_message(runtime.clock().now(), &site, &robot, Pose { position, heading });
        outlet.send(&TFMessage { transforms: vec![transform] });
        let (x, y, errors) = (position.x, position.y, errors(&fit));
        tracing::info!(
            "{robot} lies in {site} at x {x:.3} m, y {y:.3} m, yaw {heading:.4}; {errors}"
        );
        while runtime.spin(Duration::from_millis(100)) {
            parameters.serve();
        }
        Ok(())
    })
}

fn errors(&Alignment { error, worst: (index, worst), .. }: &Alignment) -> String {
    format!("the fit's error is {error:.3} m (RMS), and {worst:.3} m at point {}", index + 1)
}

fn read_parameters(reader: &mut Reader) -> Result<([String; 2], Alignment), NodeError> {
    let site = reader.fixed().text("site_frame", "site", "The graph's frame.")?;
    let robot = reader.fixed().text("robot_frame", "map", "The frame of the robot's own map.")?;
    if site == robot || site.is_empty() || robot.is_empty() {
        let advice =
            "the two frames need names of their own; map_publisher's frame renames the graph's";
        return Err(invalid("site_frame", advice));
    }
    let mut points = |name, about| {
        let numbers = reader.fixed().numbers(name, about)?;
        if numbers.len() < 4 || numbers.len() % 2 == 1 {
            return Err(invalid(
                name,
                "give two points or more, in metres, as [x1, y1, x2, y2, ...]",
            ));
        }
        Ok(numbers.chunks(2).map(Point2::from_slice).collect::<Vec<_>>())
    };
    let on_site =
        points("site_points", "Reference points in the graph's frame: x1, y1, x2, y2, ...")?;
    let on_map = points("robot_points", "The same points in the robot's map.")?;
    if on_map.len() != on_site.len() {
        let cause =
            format!("it has {} points, but site_points has {}", on_map.len(), on_site.len());
        return Err(invalid("robot_points", cause));
    }
    let fit = align(&on_map.into_iter().zip(on_site).collect::<Vec<_>>())
        .ok_or_else(|| invalid("robot_points", "the points must lie apart, in both frames"))?;
    let about = "Metres that any point may be off.";
    let max_error = reader.fixed().number("max_error", 0.3, 0.001..=1e6, about)?;
    if fit.worst.1 > max_error {
        let (errors, scale) = (errors(&fit), fit.scale);
        let cause =
            format!("{errors}. The drawing is {scale:.3} times the map's size, and is not scaled");
        return Err(invalid("max_error", format!("{max_error} m is passed: {cause}")));
    }
    Ok(([site, robot], fit))
}
