# Parameters for two tuggers and a sweeper that speak VDA 5050, on press_shop.lif.json:
#
#   press
#      \
#      lobby              garage
#        |                  |
#   dock-west--aisle_1--aisle_2--east--store
#                 |                |
#                bay            shipping
assisted_planner:
  ros__parameters:
    traffic: single_file
    convoys: [tug_1, tug_2]
    service_vehicles: [sweeper]
    convoy_speed: 1.5
    service_speed: 2.0

map_publisher:
  ros__parameters:
    convoy_type: tugger
    service_type: sweeper

vda5050_adapter:
  ros__parameters:
    convoys: [tug_1, tug_2]
    service_vehicles: [sweeper]
    convoy_type: tugger
    service_type: sweeper
    manufacturer: virtual
    obstacle_errors: [pathBlocked]
