# The VDA 5050 adapter's parameters, at their defaults. docs/vda5050.md explains them.
# Copy this file, and give at least `manufacturer` and the vehicles.
vda5050_adapter:
  ros__parameters:
    # The VDA 5050 vehicles, by their names in the planner.
    convoys: [convoy]
    # service_vehicles: [sweeper]
    convoy_type: ""              # their vehicle type in the LIF file, if that has several
    service_type: ""

    # A vehicle's topics are <interface_name>/v2/<manufacturer>/<serial_number>/...
    interface_name: uagv
    manufacturer: ""
    # vehicles:                  # the serial number is the vehicle's name, unless it is given here
    #   convoy: {serial_number: "0042"}   # in quotes, or YAML reads a number
    #   sweeper: {manufacturer: other, repair_action: sweep, trajectories: false}

    broker: 127.0.0.1
    port: 0                      # 0: 1883, or 8883 with TLS
    client_id: ""                # empty: from the node's name
    username: ""
    password_file: ""            # empty: the environment variable VDA5050_PASSWORD, if it is set
    tls: false
    ca_file: ""                  # PEM; empty: the system's certificates
    cert_file: ""                # PEM, if the broker asks for a client certificate
    key_file: ""                 # its key, as PKCS #8 PEM

    repair_action: clearLane     # the actionType that repairs a road
    trajectories: true           # false for vehicles that take no curves
    node_tolerance: 0.25         # m within which a node counts as reached
    state_timeout: 45.0          # s without a state after which a vehicle is lost

    # obstacle_errors: [pathBlocked]   # errorTypes which mean that the lane ahead is impeded
    obstacle_kind: obstacle      # the kind of impediment that is then reported
    obstacle_delay: 30.0         # s that a service vehicle needs for it
    obstacle_lifetime: 600.0     # s after which the report lapses; 0: never

    state_file: ""               # empty: under ROS_HOME, named after the node; none: keep no state
