"""For each kind of structure, how a case becomes a meshed structure in its water."""
