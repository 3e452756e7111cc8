# Limits and size for follower_node; these are its defaults. See docs/simulation.md.
/**:
  ros__parameters:
    max_speed: 2.0              # m/s; at least 1.25 times the speed that the planner assumes
    max_acceleration: 1.5       # m/s^2, also for braking
    max_turn_rate: 2.0          # rad/s
    max_turn_acceleration: 4.0  # rad/s^2
    radius: 0.25                # m, of the circle round the largest vehicle
    lane_width: 3.0             # m; vehicles that meet need 8 * radius + 1
    odometry_timeout: 0.5       # s
    stamped: false              # true publishes TwistStamped on cmd_vel
