"""Step 1: from pixels to ink and its components."""
