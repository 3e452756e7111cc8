# For console:=true. docs/console.md explains them, and token_file, which any other address needs.
console:
  ros__parameters:
    address: 127.0.0.1
    port: 8750
    read_only: false

# The planner's parameters, at their defaults. docs/ros.md explains them.
assisted_planner:
  ros__parameters:
    # Vehicles whose pose and progress are followed. Idle service vehicles are offered to missions.
    convoys: [convoy]
    # service_vehicles: [sweeper]
    # vehicles:
    #   sweeper: {speed: 1.2, repairs: [spill], level: L1}

    traffic: free           # or single_file: the planner keeps the vehicles apart; see docs/single-file.md
    clearance: 0.6          # m between centres, in single file
    release_ahead: 4.0      # s of driving that are released beyond the leg that a vehicle is on

    convoy_speed: 0.5       # m/s, for a vehicle with no speed of its own
    service_speed: 1.5      # m/s, likewise

    solver: auto            # auto, gpla-star or gpla
    time_limit: 1.0         # s for one search
    memory_limit_mb: 256.0  # for one search

    replan_delay: 0.1       # s of quiet that end a burst of changes
    min_gain: 2.0           # s of cost that new routes must save to replace valid ones
    late_tolerance: 5.0     # s that a vehicle may run late without a replan
    pose_timeout: 5.0       # s after which a pose is stale and its vehicle silent
    max_snap_distance: 3.0  # m from a lane at which a pose is off the graph
    goal_tolerance: 0.5     # m along a lane within which a pose is at a vertex
    stall_timeout: 30.0     # s overdue, without headway, after which a mission is stuck
    repair_tries: 3         # failed or unreported tries after which a repair is given up

    plan_topic: plan        # the last part of plan and <vehicle>/plan
    resume_within: 900.0    # s after which a stored mission no longer goes on by itself
    state_file: ""          # empty: under ROS_HOME, named after the node; none: keep no state
