"""What a contract adds to the guideline: its own checks, its samples, and an independent inspector."""
