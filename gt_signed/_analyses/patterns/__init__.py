"""Which signed patterns are surprising, and the verdict on balance that their counts give."""
