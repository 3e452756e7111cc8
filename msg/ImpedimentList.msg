# Every impediment in force.

std_msgs/Header header    # When the list was made, and the graph's frame. Always set.
Impediment[] impediments  # Default none.
