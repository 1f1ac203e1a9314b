"""Maps and curves that could go into a report."""

from geoprop.aliases import moved_from

__getattr__ = moved_from(__name__)
