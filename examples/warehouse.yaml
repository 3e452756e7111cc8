# A warehouse of 48 by 14 metres with seven aisles; every lane is 3 m wide.
#
#   packing ---1---2-#-3---4---5-x-6---7               bay_1 to bay_7
#      |       |   |   |   ^   |   v   |
#   charger    1   2   3---4---5   6   7               rack_1 to rack_7
#      |       |   |   |   ^   |   v   |
#    dock -----1---2-x-3---4---5-x-6---7--- shipping   aisle_1 to aisle_7
#
# x is an impediment, # a closed road, ^ and v are one-way aisles.
graph:
  frame: map
  vertices:
    - {id: dock, x: 0, y: 0}
    - {id: charger, x: 0, y: 7}
    - {id: packing, x: 0, y: 14}
    - {id: shipping, x: 48, y: 0}
    - {id: aisle_1, x: 6, y: 0}
    - {id: aisle_2, x: 12, y: 0}
    - {id: aisle_3, x: 18, y: 0}
    - {id: aisle_4, x: 24, y: 0}
    - {id: aisle_5, x: 30, y: 0}
    - {id: aisle_6, x: 36, y: 0}
    - {id: aisle_7, x: 42, y: 0}
    - {id: rack_1, x: 6, y: 7}
    - {id: rack_2, x: 12, y: 7}
    - {id: rack_3, x: 18, y: 7}
    - {id: rack_4, x: 24, y: 7}
    - {id: rack_5, x: 30, y: 7}
    - {id: rack_6, x: 36, y: 7}
    - {id: rack_7, x: 42, y: 7}
    - {id: bay_1, x: 6, y: 14}
    - {id: bay_2, x: 12, y: 14}
    - {id: bay_3, x: 18, y: 14}
    - {id: bay_4, x: 24, y: 14}
    - {id: bay_5, x: 30, y: 14}
    - {id: bay_6, x: 36, y: 14}
    - {id: bay_7, x: 42, y: 14}
  edges:
    # The front lane
    - {from: dock, to: aisle_1}
    - {from: aisle_1, to: aisle_2}
    - {from: aisle_2, to: aisle_3}
    - {from: aisle_3, to: aisle_4}
    - {from: aisle_4, to: aisle_5}
    - {from: aisle_5, to: aisle_6}
    - {from: aisle_6, to: aisle_7}
    - {from: aisle_7, to: shipping}
    # The back lane
    - {from: packing, to: bay_1}
    - {from: bay_1, to: bay_2}
    - {from: bay_2, to: bay_3}
    - {from: bay_3, to: bay_4}
    - {from: bay_4, to: bay_5}
    - {from: bay_5, to: bay_6}
    - {from: bay_6, to: bay_7}
    # People work along the west wall
    - {from: dock, to: charger, speed_limit: 0.4}
    - {from: charger, to: packing, speed_limit: 0.4}
    # The aisles
    - {from: aisle_1, to: rack_1}
    - {from: rack_1, to: bay_1}
    - {from: aisle_2, to: rack_2}
    - {from: rack_2, to: bay_2}
    - {from: aisle_3, to: rack_3}
    - {from: rack_3, to: bay_3}
    - {from: aisle_4, to: rack_4, one_way: true}
    - {from: rack_4, to: bay_4, one_way: true}
    - {from: aisle_5, to: rack_5}
    - {from: rack_5, to: bay_5}
    - {from: bay_6, to: rack_6, one_way: true}
    - {from: rack_6, to: aisle_6, one_way: true}
    - {from: aisle_7, to: rack_7}
    - {from: rack_7, to: bay_7}
    # A passage through the racks
    - {from: rack_3, to: rack_4}
    - {from: rack_4, to: rack_5}
impediments:
  - {from: aisle_2, to: aisle_3, convoy_delay: 60, service_delay: 8, kind: pallet}
  - {from: aisle_5, to: aisle_6, blocks_convoy: true, service_delay: 10, kind: spill}
  - {from: bay_5, to: bay_6, convoy_delay: 50, service_delay: 15, kind: pallet}
  - {from: bay_2, to: bay_3, blocks_convoy: true, blocks_service: true}
convoy: {start: dock, goal: bay_7, speed: 0.5}
service_vehicles:
  - {name: sweeper, start: aisle_1, speed: 1.5}
