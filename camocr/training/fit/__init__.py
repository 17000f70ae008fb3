"""One recipe for each model, and what they share."""
