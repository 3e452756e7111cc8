# What one vehicle is to do. Obey the highest revision and ignore lower ones.

uint8 CONVOY=0   # Must reach the goal.
uint8 SERVICE=1  # Clears the convoy's way.

uint8 DRIVE=0  # Follow the waypoints.
uint8 HOLD=1   # No plan is left. Stand still; the mission resumes when the way opens.
uint8 STOP=2   # Its mission has ended, or needs it no more. Stand still.

std_msgs/Header header  # The moment that waypoint times count from, and the graph's frame. Always set.
string vehicle          # Its name. Always set.
uint8 role              # CONVOY or SERVICE. Default CONVOY.
uint8 command           # DRIVE, HOLD or STOP. Default DRIVE.
string mission_id       # Default empty: a dry run.
uint64 revision         # Only grows, across missions and restarts. Default 0: a dry run.
Waypoint[] waypoints    # The first is the start. Default none: HOLD and STOP.
