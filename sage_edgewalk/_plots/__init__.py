"""Drawing. Floating point is used here, and no answer depends on it."""
