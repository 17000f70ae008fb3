"""Step 2 and 3: from components to tracks, and from a track to its level strip."""
