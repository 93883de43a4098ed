"""A floating beam."""

from wetmodes.setups.beam.building import set_up

__all__ = ["set_up"]
