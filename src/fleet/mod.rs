//! Live state: events in, plans and status out. No ROS, and no clock of its own.
