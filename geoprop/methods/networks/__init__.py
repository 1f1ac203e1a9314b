"""Networks of sites that stand in for each other."""
