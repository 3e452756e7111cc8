# Every vehicle that is configured or has a plan.

std_msgs/Header header    # When the list was made, and the graph's frame. Always set.
bool single_file          # Whether the planner keeps the vehicles apart. Default false.
VehicleStatus[] vehicles  # By name. Default none.
