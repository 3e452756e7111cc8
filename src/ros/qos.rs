//! The quality-of-service profiles that the nodes use.

use std::time::Duration;

use r2r::QosProfile;

/// Messages or calls that DDS holds for a node that is busy. Room is taken only as it is needed.
const BACKLOG: usize = 100_000;

/// State that a late subscriber must get: reliable, transient-local, newest only.
pub(crate) const LATCHED: QosProfile = QosProfile::default().keep_last(1).transient_local();

/// Reliable and volatile, newest only. As a subscription it matches every reliable publisher.
pub(crate) const NEWEST: QosProfile = QosProfile::default().keep_last(1);

/// Events and calls, of which none may be lost in a burst: reliable, volatile, deep.
pub(crate) const EVENTS: QosProfile = QosProfile::default().keep_last(BACKLOG);

/// For subscriptions to poses and the like. Best effort matches every publisher.
pub(crate) const SENSOR: QosProfile = QosProfile::sensor_data();

/// The profile that rclcpp gives `/parameter_events`.
pub(super) const PARAMETER_EVENTS: QosProfile = QosProfile::default().keep_last(1000);

/// The profile that rcl gives `/rosout`.
pub(super) const ROSOUT: QosProfile = LATCHED.keep_last(1000).lifespan(Duration::from_secs(10));
