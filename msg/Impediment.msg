# An impediment that the planner knows of.

string from_id                    # Vertex id at one end. Empty where a waypoint has no impediment.
string to_id                      # Vertex id at the other end. Empty likewise.
float64 convoy_delay              # Extra seconds for a convoy that repairs it. Default 0.
float64 service_delay             # Extra seconds for a service vehicle that repairs it. Default 0.
bool blocks_convoy                # The convoy crosses only after a repair. Default false.
bool blocks_service               # Service vehicles cross only after a repair. Default false.
string kind                       # Such as "spill". Default empty: any service vehicle can repair it.
builtin_interfaces/Time reported  # When it was last reported. Default 0.
builtin_interfaces/Time expires   # When it lapses. Default 0: never.
