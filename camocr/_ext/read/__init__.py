"""Step 4: from a strip to letters and words."""
