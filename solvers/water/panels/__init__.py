"""The panel method: Green's identity on constant panels, with one factorisation for all frequencies.

division ─▶ system ─┬─ rankine: 1/r and its images, exact near each panel, factorised once
                    └─ green: the wave part, tabulated at each frequency, between the probes of a skeleton
"""
