# A road graph with its zones and place names, which take effect together. Each message replaces the map before it.

RoadGraph graph    # Required.
Place[] places     # The vertices that have more to say. Default none.
LaneZone[] lanes   # The edges that lie in a zone. Default none.
