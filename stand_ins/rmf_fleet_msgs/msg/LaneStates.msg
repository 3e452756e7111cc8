string fleet_name
uint64[] closed_lanes
SpeedLimitedLane[] speed_limits
