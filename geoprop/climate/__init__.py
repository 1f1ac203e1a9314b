"""ITU's digital maps: their catalogue, their files, and their values at any place."""
