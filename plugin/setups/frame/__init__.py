"""A frame of tubes under Morison's load."""

from wetmodes.setups.frame.building import set_up

__all__ = ["set_up"]
