"""Stages that find ink and its components."""
