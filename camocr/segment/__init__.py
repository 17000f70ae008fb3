"""Stages that cut a line into characters."""
