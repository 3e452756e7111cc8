# A place on the road graph.

string id     # Unique name. Required.
float64 x     # Metres, in the graph's frame. Default 0.
float64 y     # Metres, in the graph's frame. Default 0.
string level  # Floor name. Default empty: a site with one level.
