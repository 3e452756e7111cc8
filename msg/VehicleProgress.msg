# How far a vehicle has come. Its controller may publish this; the planner also uses its pose.

builtin_interfaces/Time stamp  # When it held. Default 0: on receipt.
uint64 revision                # Of the plan being followed. Default 0: ready, but with no plan yet.
uint32 reached                 # Index of the last waypoint reached. Default 0.
float64 repair_spent           # Seconds done of the current leg's repair_time, in this revision. Default 0.
