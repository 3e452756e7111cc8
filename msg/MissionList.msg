# Every running mission, and those that ended most recently.

builtin_interfaces/Time stamp  # When the list was made. Always set.
MissionStatus[] missions       # Oldest first. Default none.
