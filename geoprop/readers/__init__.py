"""A file in; a plain table, array or geometry out. Readers know formats, and no parameter."""
