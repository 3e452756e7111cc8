string fleet_name
uint64[] open_lanes
uint64[] close_lanes
