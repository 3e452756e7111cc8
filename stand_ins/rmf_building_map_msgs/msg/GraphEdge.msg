uint8 EDGE_TYPE_BIDIRECTIONAL=0
uint8 EDGE_TYPE_UNIDIRECTIONAL=1
uint32 v1_idx
uint32 v2_idx
Param[] params
uint8 edge_type
