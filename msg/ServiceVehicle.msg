# A service vehicle offered to a request. It starts at the vertex `start`, or else at
# `start_pose`, or else where it is now.

string name                           # Also names its topics. Default empty: the idle configured vehicle
                                      # at `start`, or else service1, service2, ...
string start                          # Vertex id. Default empty.
geometry_msgs/PoseStamped start_pose  # Metres. Used when its frame_id is set. Default unset.
string start_level                    # Level of start_pose. Default empty: the vehicle's or the only level.
float64 speed                         # Metres per second. Default 0: from the node's parameters.
float64 available_at                  # Seconds after the request from which it is free. Default 0.
string[] repairs                      # Kinds it repairs. Default none: from the parameters, or every kind.
