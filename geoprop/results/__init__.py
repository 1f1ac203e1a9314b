"""Working with a finished Dataset, whichever method made it."""
