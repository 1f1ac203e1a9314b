"""The direction, bending and delay of a path."""
