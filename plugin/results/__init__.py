"""Results as plain values, which need no solver to be shown, stored or loaded."""
