"""Questions about a recorded search: its state at any step, and why it did what it did."""
