"""Numbers that are compiled into the search's kernel. Changing one makes it compile again."""

# How far a small move reaches.
FARTHEST_LOT = 40  # ranks by which it may shift a lot
FARTHEST_PERIOD = 60
LONGEST_RUN = 8  # lots

STOCK_DRAWS = 3  # tries at picking a product that is there to be pumped

# While the closest schedule is sought.
OVERDRAW_FACTOR = 8.0  # pumping what is not there counts this much more than any other excess
FAULT_LOTS = 1e4  # and a unit's fault as much as an excess of so many lots
