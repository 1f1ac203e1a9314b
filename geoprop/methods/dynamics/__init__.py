"""Fades in time, and the variation between years."""
