uint64 lane_index
float64 speed_limit
