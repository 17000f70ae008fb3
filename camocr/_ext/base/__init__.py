"""Memory, vector loops, networks and other arithmetic that every step uses."""
