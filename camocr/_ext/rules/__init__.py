"""Takes rules, leaders, ticks and frames out of a photograph before its text is read."""
