# Whether a vehicle can follow its plan. Its controller may publish this, on a change and each second.

uint8 READY=0         # It can drive.
uint8 BLOCKED=1       # Something is in its way.
uint8 PAUSED=2        # Paused by its own controls.
uint8 MANUAL=3        # A person has control.
uint8 FAULT=4         # An error in the vehicle or its navigation, or it does not know where it is.
uint8 REFUSED=5       # It has refused its plan.
uint8 DISCONNECTED=6  # Its adapter cannot reach it.

builtin_interfaces/Time stamp          # When it held. Default 0: on receipt.
uint8 state                            # One of the constants above. Default READY.
string message                         # The cause, as a sentence. Default empty.
builtin_interfaces/Time repair_failed  # When a repair last failed; each new value counts once. Default 0: never.
string repair_from_id                  # Vertex id at one end of that repair's road. Default empty.
string repair_to_id                    # Vertex id at the other end. Default empty.
