"""The network diagram and its time cursor."""
