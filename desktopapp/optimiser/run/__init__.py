"""How the threads of one run share the search and the proof."""
