# A warehouse of 12 by 13 metres whose lanes are 1.2 m wide, so no vehicle can pass another.
#
#    bay_1   bay_2   bay_3   bay_4   bay_5
#      |       |       |       |       |
#      1-------2-------3-------4-------5            back_1 to back_5
#      |       |       |       |       |
#      1       2       3       4       5--park_2    high_1 to high_5
#      x       x       #       x       |
#      1       2       3       4       5--park_1    low_1 to low_5
#      |       |       |       |       |
#      1-------2-------3-------4-------5            front_1 to front_5
#      |       |       |       |       |
#    dock_1  dock_2  dock_3  dock_4  dock_5
#
# x is an impediment that a convoy can clear slowly, and # one that only a service vehicle can.
traffic: {clearance: 0.6}
graph:
  frame: map
  vertices:
    - {id: dock_1, x: 0, y: -2}
    - {id: dock_2, x: 3, y: -2}
    - {id: dock_3, x: 6, y: -2}
    - {id: dock_4, x: 9, y: -2}
    - {id: dock_5, x: 12, y: -2}
    - {id: front_1, x: 0, y: 0, no_parking: true}
    - {id: front_2, x: 3, y: 0, no_parking: true}
    - {id: front_3, x: 6, y: 0, no_parking: true}
    - {id: front_4, x: 9, y: 0, no_parking: true}
    - {id: front_5, x: 12, y: 0, no_parking: true}
    - {id: low_1, x: 0, y: 3}
    - {id: low_2, x: 3, y: 3}
    - {id: low_3, x: 6, y: 3}
    - {id: low_4, x: 9, y: 3}
    - {id: low_5, x: 12, y: 3}
    - {id: high_1, x: 0, y: 6}
    - {id: high_2, x: 3, y: 6}
    - {id: high_3, x: 6, y: 6}
    - {id: high_4, x: 9, y: 6}
    - {id: high_5, x: 12, y: 6}
    - {id: back_1, x: 0, y: 9, no_parking: true}
    - {id: back_2, x: 3, y: 9, no_parking: true}
    - {id: back_3, x: 6, y: 9, no_parking: true}
    - {id: back_4, x: 9, y: 9, no_parking: true}
    - {id: back_5, x: 12, y: 9, no_parking: true}
    - {id: bay_1, x: 0, y: 11}
    - {id: bay_2, x: 3, y: 11}
    - {id: bay_3, x: 6, y: 11}
    - {id: bay_4, x: 9, y: 11}
    - {id: bay_5, x: 12, y: 11}
    - {id: park_1, x: 14, y: 3}
    - {id: park_2, x: 14, y: 6}
  edges:
    - {from: dock_1, to: front_1}
    - {from: front_1, to: low_1}
    - {from: low_1, to: high_1}
    - {from: high_1, to: back_1}
    - {from: back_1, to: bay_1}
    - {from: dock_2, to: front_2}
    - {from: front_2, to: low_2}
    - {from: low_2, to: high_2}
    - {from: high_2, to: back_2}
    - {from: back_2, to: bay_2}
    - {from: dock_3, to: front_3}
    - {from: front_3, to: low_3}
    - {from: low_3, to: high_3}
    - {from: high_3, to: back_3}
    - {from: back_3, to: bay_3}
    - {from: dock_4, to: front_4}
    - {from: front_4, to: low_4}
    - {from: low_4, to: high_4}
    - {from: high_4, to: back_4}
    - {from: back_4, to: bay_4}
    - {from: dock_5, to: front_5}
    - {from: front_5, to: low_5}
    - {from: low_5, to: high_5}
    - {from: high_5, to: back_5}
    - {from: back_5, to: bay_5}
    - {from: front_1, to: front_2}
    - {from: front_2, to: front_3}
    - {from: front_3, to: front_4}
    - {from: front_4, to: front_5}
    - {from: back_1, to: back_2}
    - {from: back_2, to: back_3}
    - {from: back_3, to: back_4}
    - {from: back_4, to: back_5}
    - {from: low_5, to: park_1}
    - {from: high_5, to: park_2}
impediments:
  - {from: low_1, to: high_1, convoy_delay: 60, service_delay: 4, kind: spill}
  - {from: low_2, to: high_2, convoy_delay: 60, service_delay: 4, kind: spill}
  - {from: low_3, to: high_3, blocks_convoy: true, service_delay: 5, kind: pallet}
  - {from: low_4, to: high_4, convoy_delay: 60, service_delay: 4, kind: spill}
convoys:
  - {name: tug_1, start: dock_1, goal: bay_3, speed: 0.5}
  - {name: tug_2, start: dock_3, goal: bay_2, speed: 0.5}
  - {name: tug_3, start: bay_4, goal: dock_4, speed: 0.5}
  - {name: tug_4, start: bay_2, goal: dock_3, speed: 0.5}
service_vehicles:
  - {name: sweeper, start: park_1, speed: 1.5, repairs: [spill]}
  - {name: lifter, start: park_2, speed: 1.5, repairs: [pallet]}
