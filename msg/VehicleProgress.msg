# How far a vehicle has come. Its controller may publish this; the planner also uses its pose.

builtin_interfaces/Time stamp  # Default 0: on receipt.
uint64 revision                # Of the plan being followed. Required.
uint32 reached                 # Index of the last waypoint reached. Default 0.
float64 repair_spent           # Seconds already spent on the repair of the current leg. Default 0.
