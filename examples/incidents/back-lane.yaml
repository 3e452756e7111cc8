# For `assisted-planner stage`, which supplies the graph of warehouse.yaml.
impediments:
  - {from: bay_3, to: bay_4, blocks_convoy: true, service_delay: 6}
convoy: {start: packing, goal: bay_7}
