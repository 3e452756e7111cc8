float32 x
float32 y
string name
Param[] params
