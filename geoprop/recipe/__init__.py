"""Recipes: a whole study in a TOML file."""

from geoprop.aliases import moved_from

__getattr__ = moved_from(__name__)
