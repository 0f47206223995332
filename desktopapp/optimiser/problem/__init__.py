"""What is still to be decided, which of two schedules is the better, and the best so far."""
