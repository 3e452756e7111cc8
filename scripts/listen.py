"""Opens a port on this machine's loopback, and runs a command that inherits it.

A socket stays in the network namespace that it was made in. So a console that gets this one can be reached
from the user's browser, while nothing else of an isolated demo can.
"""

import os
import socket
import sys

USUAL_PORT = 8750


def main() -> None:
    try:
        listener = socket.create_server(("127.0.0.1", USUAL_PORT))
    except OSError:
        listener = socket.create_server(("127.0.0.1", 0))
    listener.set_inheritable(True)
    os.environ["CONSOLE_SOCKET"] = str(listener.fileno())
    os.execvp(sys.argv[1], sys.argv[1:])


if __name__ == "__main__":
    main()
