"""The formats that results are written in, and the safe replacement of files."""
