"""With each line's line-up fixed: when its lots can be pumped."""
