"""Step 2: lines whose letters the labelling has already separated, read component by component."""
