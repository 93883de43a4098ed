"""Structures, waters and analyses. No files, no printing, no pictures.

SI units, z up from the still water level, time factor exp(−iωt).
"""
