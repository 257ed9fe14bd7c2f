"""What a caller reads: one result, or a batch."""
