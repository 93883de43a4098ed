"""The two engines. Only this package knows which is in use."""
