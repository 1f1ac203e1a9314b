"""The climate maps, sampled anywhere."""
