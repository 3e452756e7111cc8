# The site's road graph. Each message replaces the graph before it.

std_msgs/Header header  # frame_id is the frame of the coordinates. Default empty: "map".
Vertex[] vertices       # At least one. Required.
Edge[] edges            # Default none.
