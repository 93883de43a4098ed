"""A tube on tension legs."""
