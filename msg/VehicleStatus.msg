# Where one vehicle is, and what it is doing.

uint8 CONVOY=0   # Must reach a goal.
uint8 SERVICE=1  # Clears the convoys' way.

uint8 IDLE=0        # It has nothing to do.
uint8 DRIVING=1     # For a mission.
uint8 REPAIRING=2   # On the road from road_from_id to road_to_id.
uint8 WAITING=3     # For the vehicle waits_for, for the road from road_from_id to road_to_id, or for both.
uint8 MAKING_WAY=4  # Out of another vehicle's way.
uint8 GOING_HOME=5  # To its parameter `home`.
uint8 SILENT=6      # Not heard for pose_timeout, or never. It keeps what it holds.
uint8 UNABLE=7      # Its controller says that it cannot drive; see `condition`.

string name                    # Always set.
uint8 role                     # CONVOY or SERVICE. Default CONVOY.
uint8 activity                 # One of the constants above. Default IDLE.
string message                 # What it is doing and why, as a sentence. Always set.
bool located                   # Whether `pose` is known. Default false.
geometry_msgs/Pose pose        # Metres, in the list's frame. Default 0.
string level                   # Floor name. Default empty: a site with one level.
string vertex                  # The vertex that it stands on or passed last. Default empty: unknown.
builtin_interfaces/Time heard  # When it was last heard. Default 0: never.
uint8 condition                # Its last VehicleCondition state. Default READY.
string mission_id              # The mission that it drives or next repairs for. Default empty: none.
string waits_for               # The vehicle that must pass or repair first. Default empty: none.
string road_from_id            # Vertex id at one end of the road that it repairs or waits for. Default empty.
string road_to_id              # Vertex id at the other end. Default empty.
