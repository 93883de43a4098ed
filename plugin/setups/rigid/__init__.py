"""Rigid bodies."""

from wetmodes.setups.rigid.building import set_up

__all__ = ["set_up"]
