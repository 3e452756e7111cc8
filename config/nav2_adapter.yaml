# The Nav2 adapter's parameters, at their defaults. docs/nav2.md explains them.
/**:
  ros__parameters:
    base_frame: ""            # empty: the odometry's child_frame_id
    controller_id: ""         # needed only if Nav2 has several
    goal_checker_id: ""       # likewise
    max_speed: 0.0            # m/s that Nav2 is set to drive; 0: ask its controller server

    goal_horizon: 6.0         # m of the route in one goal
    max_deviation: 1.0        # m from its route at which the robot stands
    odometry_timeout: 1.0     # s after which a pose is stale
    transform_timeout: 2.0    # s after which a transform is stale
    nav2_timeout: 3.0         # s without word of a goal after which Nav2 is lost

    repair_service: ""        # the robot's RepairRoad service; empty: stand for the repair's time
    repair_timeout: 300.0     # s beyond its planned time after which a repair has failed

    blocked_time: 10.0        # s blocked after which the road is reported; 0: never
    obstacle_distance: 0.8    # m from the robot's centre to an obstacle that it has stopped for
    obstacle_kind: obstacle   # the kind of impediment that is reported
    obstacle_delay: 30.0      # s that a service vehicle needs for it
    obstacle_lifetime: 600.0  # s after which the report lapses; 0: never
