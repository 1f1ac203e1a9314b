"""Places on the Earth, and the directions of satellites from them."""
