"""Step 3: from components to chains and tracks, and from a track to its level strip."""
