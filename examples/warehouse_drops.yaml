# For simulator_node on warehouse.yaml: 50 s into the mission, a pallet falls in the last aisle.
/**:
  ros__parameters:
    drops: [pallet]
    drop.pallet:
      after: 50.0
      from: rack_7
      to: bay_7
      convoy_delay: 60.0
      service_delay: 6.0
