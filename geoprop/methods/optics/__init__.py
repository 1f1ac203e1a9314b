"""Optical paths."""
