"""The Gmsh plugin: an ONELAB solver, its panel and its views."""
