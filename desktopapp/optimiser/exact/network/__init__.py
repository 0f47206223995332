"""What the exact method works out about a model before it solves anything."""
