# For `assisted-planner stage`, which supplies the graph of warehouse.yaml.
impediments:
  - {from: aisle_2, to: aisle_3, convoy_delay: 90, service_delay: 8}
convoy: {start: dock, goal: shipping}
