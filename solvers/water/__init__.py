"""Waters: at a frequency, the added mass, damping and wave load on the wetted degrees of freedom."""
