use std::f64::consts::FRAC_PI_2;

use nalgebra::{Isometry2, Isometry3, Point2, UnitQuaternion, Vector2};

use super::*;
use crate::control::Odometry;

fn link(parent: &str, child: &str, [x, y, yaw]: [f64; 3], stamp: Option<f64>) -> Link {
    let rotation = *UnitQuaternion::from_euler_angles(0.0, 0.0, yaw);
    Link { parent: parent.into(), child: child.into(), translation: [x, y, 0.0], rotation, stamp }
}

fn tree(links: &[Link]) -> FrameTree {
    let mut tree = FrameTree::default();
    links.iter().try_for_each(|link| tree.insert(link)).unwrap();
    tree
}

/// Two metres along the x axis of `frame`.
fn odometry(frame: &str, stamp: f64) -> Measurement<'_> {
    let pose = Isometry3::translation(2.0, 0.0, 0.0);
    Measurement { frame, base_frame: "base_link", stamp, pose, speed: 0.5 }
}

#[track_caller]
fn assert_at(found: Option<Odometry>, [x, y, yaw]: [f64; 3]) {
    let pose = found.expect("a pose").pose;
    assert!(
        (pose.position - Point2::new(x, y)).norm() + (pose.heading - yaw).abs() < 1e-6,
        "{pose:?}"
    );
}

#[test]
fn odometry_is_placed_by_the_shared_tree_or_else_by_the_vehicles_own() {
    let shared = tree(&[link("/map", "odom", [10.0, 0.0, FRAC_PI_2], Some(100.0))]);
    let mut locator = Locator::new(None, 2.0);
    assert_at(
        locator.place(&shared, &odometry("odom", 100.1), "map", 100.1),
        [10.0, 2.0, FRAC_PI_2],
    );
    locator.own = tree(&[link("map", "odom", [0.0, 5.0, 0.0], Some(101.0))]);
    assert_at(locator.place(&shared, &odometry("odom", 100.2), "map", 100.2), [2.0, 5.0, 0.0]);
    assert_at(locator.place(&shared, &odometry("", 100.3), "map", 100.3), [2.0, 0.0, 0.0]);
}

#[test]
fn a_shared_alignment_joins_a_vehicles_own_tree_to_the_site() {
    let shared = tree(&[link("site", "map", [100.0, 0.0, 0.0], None)]);
    let mut locator = Locator::new(None, 2.0);
    locator.own = tree(&[
        link("map", "odom", [0.0, 5.0, 0.0], Some(9.0)),
        link("odom", "base_link", [2.0, 0.0, 0.0], Some(9.0)),
    ]);
    assert_at(locator.place(&shared, &odometry("odom", 9.0), "site", 9.0), [102.0, 5.0, 0.0]);
    assert_eq!((locator.robots_frame("site"), locator.robots_frame("map")), ("map", "map"));
    assert_eq!(
        locator.transform(&shared, ("site", "map"), 9.0).unwrap().translation.x as i32,
        -100
    );
}

#[test]
fn a_missing_or_stale_transform_names_both_frames_and_its_age() {
    let mut locator = Locator::new(None, 2.0);
    let mut fault = |shared: &FrameTree, now| {
        let placed = locator.place(shared, &odometry("odom", now), "map", now);
        assert_eq!(placed.is_none(), locator.fault().is_some());
        locator.fault().map(ToString::to_string).unwrap_or_default()
    };
    let missing = r#"no transform from "odom" to "map" has been heard on TF"#;
    assert_eq!(fault(&FrameTree::default(), 1.0), missing);
    let shared = tree(&[link("map", "odom", [0.0; 3], Some(1.0))]);
    assert_eq!(fault(&shared, 2.0), "");
    assert_eq!(fault(&shared, 8.5), r#"the transform from "odom" to "map" is 7.5 s old"#);
}

#[test]
fn tf_alone_follows_a_vehicle_until_one_link_falls_silent() {
    let mut shared = tree(&[link("map", "odom", [1.0, 0.0, 0.0], Some(11.0))]);
    let mut locator = Locator::new(Some("base_link".into()), 2.0);
    let mut follow = |x, now| {
        shared.insert(&link("odom", "base_link", [x, 0.0, 0.0], Some(now))).unwrap();
        let found = locator.follow(&shared, "map", now);
        assert!(locator.follow(&shared, "map", now).is_none(), "each pose comes once");
        (found, locator.fault().map(ToString::to_string))
    };
    assert_at(follow(3.0, 10.0).0, [4.0, 0.0, 0.0]);
    assert!(follow(3.0, 10.5).0.unwrap().speed.abs() < 1e-9);
    assert!((follow(3.5, 11.0).0.unwrap().speed - 1.0).abs() < 1e-6);
    assert!(follow(3.5, 41.0).1.unwrap().ends_with("is 30.0 s old"));
}

#[test]
fn tf_takes_over_from_odometry_only_if_that_needed_it() {
    let shared = tree(&[
        link("map", "odom", [1.0, 0.0, 0.0], None),
        link("odom", "base_link", [2.0, 0.0, 0.0], Some(2.0)),
    ]);
    for (frame, takes_over) in [("odom", true), ("map", false)] {
        let mut locator = Locator::new(None, 2.0);
        locator.place(&shared, &odometry(frame, 1.0), "map", 1.0).unwrap();
        assert!(locator.follow(&shared, "map", 1.1).is_none());
        assert_eq!(locator.follow(&shared, "map", 2.0).is_some(), takes_over);
    }
}

#[test]
fn a_configured_base_frame_moves_the_odometry_of_a_sensor() {
    let shared = tree(&[link("axle", "base_link", [0.5, 0.0, 0.0], None)]);
    let mut locator = Locator::new(Some("axle".into()), 2.0);
    assert_at(locator.place(&shared, &odometry("map", 1.0), "map", 1.0), [1.5, 0.0, 0.0]);
}

#[test]
fn a_clock_that_is_set_back_or_a_new_parent_starts_a_frame_afresh() {
    let mut shared = tree(&[link("map", "odom", [1.0, 0.0, 0.0], Some(500.0))]);
    let mut locator = Locator::new(None, 2.0);
    shared.insert(&link("map", "odom", [7.0, 0.0, 0.0], Some(1.0))).unwrap();
    assert_at(locator.place(&shared, &odometry("odom", 1.0), "map", 1.0), [9.0, 0.0, 0.0]);
    shared.insert(&link("floor_2", "odom", [0.0; 3], Some(1.1))).unwrap();
    assert!(locator.place(&shared, &odometry("odom", 1.1), "map", 1.1).is_none());
}

#[test]
fn broken_transforms_are_refused_and_change_nothing() {
    let mut shared = tree(&[link("map", "odom", [1.0, 0.0, 0.0], None)]);
    let unturned =
        Link { rotation: nalgebra::Quaternion::default(), ..link("map", "odom", [0.0; 3], None) };
    for bad in [
        link("map", "odom", [f64::NAN, 0.0, 0.0], None),
        link("odom", "map", [0.0; 3], None),
        link("lidar", "lidar", [0.0; 3], None),
        unturned,
    ] {
        assert!(shared.insert(&bad).unwrap_err().contains("is refused"));
    }
    let placed = Locator::new(None, 2.0).place(&shared, &odometry("odom", 1.0), "map", 1.0);
    assert_at(placed, [3.0, 0.0, 0.0]);
}

#[test]
fn reference_points_give_the_transform_and_the_error_of_the_fit() {
    let truth = Isometry2::new(Vector2::new(30.0, -4.0), 2.5);
    let corners = [[0.0, 0.0], [20.0, 0.0], [20.0, 10.0], [0.0, 10.0]].map(Point2::from);
    let mut pairs = corners.map(|corner| (corner, truth * corner));
    let exact = align(&pairs).unwrap();
    assert!(exact.error < 1e-9 && (exact.transform.rotation.angle() - 2.5).abs() < 1e-9);
    assert!((exact.transform.translation.vector - truth.translation.vector).norm() < 1e-9);
    pairs[2].1.x += 1.0;
    let rough = align(&pairs).unwrap();
    assert!(rough.worst.0 == 2 && (0.3..0.5).contains(&rough.error), "{rough:?}");
    assert!((align(&corners.map(|it| (it, it * 2.0))).unwrap().scale - 2.0).abs() < 1e-9);
    assert!(align(&[]).or(align(&pairs[..1])).or(align(&[pairs[0]; 3])).is_none());
}
