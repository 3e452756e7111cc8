# A whole plan. Cost is the convoy's arrival + service_weight * service driving and repairing.
# When a mission holds or ends, the costs are 0 and each vehicle has the command HOLD or STOP.

std_msgs/Header header   # The moment that waypoint times count from, and the graph's frame. Always set.
string mission_id        # Default empty: a dry run.
uint64 revision          # Only grows, across missions and restarts. Default 0: a dry run.
bool optimal             # Proven optimal. Default false: a limit came first.
float64 cost             # Seconds. Default 0.
float64 lower_bound      # Seconds. Proven: no plan costs less. Default 0.
float64 unassisted_cost  # Seconds for the convoy alone; infinity when it cannot get through. Default 0.
float64 solve_seconds    # Wall-clock seconds of the search. Default 0.
VehiclePlan[] vehicles   # The convoy, then the service vehicles. Default none.
