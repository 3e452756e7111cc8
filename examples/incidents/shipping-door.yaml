# For `assisted-planner stage`, which supplies the graph of warehouse.yaml.
impediments:
  - {from: aisle_7, to: shipping, convoy_delay: 120, service_delay: 15}
convoy: {start: rack_6, goal: shipping}
