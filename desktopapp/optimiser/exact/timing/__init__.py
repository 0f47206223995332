"""With each line's lineup fixed: when its lots can be pumped."""
