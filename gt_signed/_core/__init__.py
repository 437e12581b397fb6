"""What everything else stands on: sign maps, the guard, cleaning, seeds and threads."""
