# Where one mission stands.

uint8 ACTIVE=0     # Under way.
uint8 HOLDING=1    # No plan is left; it resumes when the way opens.
uint8 ARRIVED=2    # The convoy is at its goal.
uint8 CANCELLED=3  # By cancel_mission.
uint8 REPLACED=4   # By a new request for the same convoy.

string mission_id                         # Always set.
uint64 revision                           # Of the newest plan. Always set.
uint8 state                               # One of the constants above. Default ACTIVE.
string message                            # Why it last changed, as a sentence. Always set.
string convoy                             # Its name. Always set.
string goal                               # Vertex id. Always set.
string[] service_vehicles                 # Names of those working for it. Default none.
float64 progress                          # Share of the convoy's way behind it, 0 to 1. Default 0.
builtin_interfaces/Time expected_arrival  # Once ARRIVED, the real arrival. Default 0: unknown.
