"""From what a caller gives to columns of readings."""
