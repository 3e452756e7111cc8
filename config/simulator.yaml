# For simulator_node. See docs/simulation.md, and examples/warehouse_drops.yaml for a drop.
/**:
  ros__parameters:
    drops: [""]  # Names of the impediments to drop in mid-run; ROS cannot read an empty list.
