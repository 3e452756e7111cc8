# A lane between two vertices. A vehicle takes the time given for its role, or else
# length / min(its speed, speed_limit) + extra_time.

string from_id         # Vertex id. Required.
string to_id           # Vertex id. Required.
bool one_way           # Only from from_id to to_id. Default false.
float64 length         # Metres. Default 0: the straight line between the vertices.
float64 speed_limit    # Metres per second. Default 0: none.
float64 extra_time     # Seconds for a door, lift or dock, added to a time taken from length. Default 0.
float64 convoy_time    # Seconds. Default 0: taken from length, unless has_convoy_time is set.
float64 service_time   # Seconds. Default 0: taken from length, unless has_service_time is set.
bool has_convoy_time   # Makes a convoy_time of 0 mean zero seconds. Default false.
bool has_service_time  # Makes a service_time of 0 mean zero seconds. Default false.
bool bars_convoy       # The convoy may never use this lane. Default false.
bool bars_service      # Service vehicles may never use this lane. Default false.
