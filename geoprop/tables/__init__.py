"""Users' tables, read as sites, tracks and profiles."""
