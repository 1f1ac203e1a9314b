"""ITU-R P.618: Earth-space paths. Equation numbers are those of P.618-12."""
