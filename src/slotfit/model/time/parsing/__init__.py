"""From the caller's values and texts to exact times, durations and zones."""
