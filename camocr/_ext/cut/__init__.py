"""Step 5: from letters to the ink of each."""
