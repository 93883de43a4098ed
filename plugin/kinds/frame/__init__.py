"""A frame of tubes under Morison's load."""
