# Every impediment in force. Before the first graph, every one that was reported.

std_msgs/Header header    # When the list was made, and the graph's frame. Always set.
Impediment[] impediments  # Default none.
