"""The commands. Each imports the heavy modules that it needs, so that help and refusals are instant."""
