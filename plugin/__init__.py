"""How a flexible structure vibrates in the sea."""
