# Adds, changes or clears the impediment on a road: every lane between two vertices, both ways.
# A road has at most one impediment.

uint8 SET=0        # Add the impediment, or replace the one on this road.
uint8 CLEAR=1      # The road is free: repaired, or reported by mistake.
uint8 CLEAR_ALL=2  # Every road is free. The other fields, but for stamp, are ignored.

builtin_interfaces/Time stamp  # When it was seen. An older report never undoes a newer one. Default 0: on receipt.
uint8 action                   # One of the constants above. Default SET.
string from_id                 # Vertex id at one end. Required.
string to_id                   # Vertex id at the other end. Required.
float64 convoy_delay           # Extra seconds for a convoy that repairs it. Default 0.
float64 service_delay          # Extra seconds for a service vehicle that repairs it. Default 0.
bool blocks_convoy             # The convoy crosses only after a repair. Default false.
bool blocks_service            # Service vehicles cross only after a repair. Default false.
string kind                    # Such as "spill". Default empty: any service vehicle can repair it.
float64 valid_for              # Seconds after stamp at which it expires. Default 0: never.
