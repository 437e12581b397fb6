"""Many networks: each one alone, and all of them together."""
