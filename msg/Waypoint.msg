# A stop on a timed route, and the leg that ends at it.

string vertex                         # Vertex id. Empty for a start in mid-lane.
geometry_msgs/Pose pose               # Metres, in the plan's frame, facing along the next leg. Always set.
string level                          # Floor name. Default empty: a site with one level.
float64 arrive                        # Seconds after the plan's header.stamp. Default 0.
float64 depart                        # Seconds after the plan's header.stamp; later than arrive for a wait. Default 0.
float64 speed_limit                   # Metres per second on the leg. Default 0: none.
bool repairs                          # The leg repairs `impediment`. Default false.
float64 repair_time                   # Seconds of repair on the leg that are still to do. Default 0.
bool needs_cleared                    # Do not start the leg until `impediment` is reported cleared. Default false.
Impediment impediment                 # What the leg repairs or needs cleared. Default: empty ids, none.
