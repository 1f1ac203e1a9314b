"""`geoprop explore`: a live map on this machine."""
