# One vehicle's whole route. Only its first `released` waypoints may be driven.

VehiclePlan plan  # As on <vehicle>/plan, with the same revision, but to the route's end. Always set.
uint32 released   # How many waypoints <vehicle>/plan has. In free traffic, all. Default 0: HOLD and STOP.
bool single_file  # Times are forecasts: keep to the centre line and drive what is released. Default false.
