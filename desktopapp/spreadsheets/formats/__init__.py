"""Each kind of file, read into the same sparse grid of cells."""
