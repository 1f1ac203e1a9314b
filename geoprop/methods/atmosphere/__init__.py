"""Attenuation by rain, gases and clouds, and scintillation."""
