"""Reading order, and the views of a finished result."""
