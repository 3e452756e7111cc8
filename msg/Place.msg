# What a site map says of a vertex, beyond where it is.

string vertex    # Vertex id. Required.
string zone      # A door, lift or mutex group that holds one vehicle at a time. Default empty: none.
bool no_parking  # A service vehicle that moves does not end here. Default false.
string[] names   # Other names by which it can be typed. Default none.
