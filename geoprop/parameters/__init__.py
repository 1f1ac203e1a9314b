"""The kinds of parameter, and the vocabulary: each parameter's units, range and headings."""
