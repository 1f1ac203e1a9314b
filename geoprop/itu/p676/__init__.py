"""ITU-R P.676: attenuation by gases. Equation numbers are those of P.676-10."""
