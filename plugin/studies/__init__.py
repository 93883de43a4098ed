"""For each analysis, `study(case, setup, engine, journal) -> Outcome`."""
