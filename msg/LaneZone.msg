# The zone that an edge lies in.

uint32 edge  # Index into the graph's edges. Required.
string zone  # A door, lift or mutex group that holds one vehicle at a time. Required.
