string name
GraphNode[] vertices
GraphEdge[] edges
Param[] params
