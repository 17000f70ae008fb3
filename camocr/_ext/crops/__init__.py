"""The search for the one line in a crop."""
