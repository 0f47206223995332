"""The preview that an import shows before anything changes."""
