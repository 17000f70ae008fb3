"""Stages that give characters their labels."""
