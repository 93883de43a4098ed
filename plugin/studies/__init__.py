"""A folder for each analysis, whose `study.py` has `study(job, setup) -> Outcome`. None knows the kind."""
