"""The strip networks and the language prior of model format 1."""
