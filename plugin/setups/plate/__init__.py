"""A floating plate."""

from wetmodes.setups.plate.building import set_up

__all__ = ["set_up"]
