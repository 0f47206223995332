"""Why this batch, what if, when is best, and how the week went."""
