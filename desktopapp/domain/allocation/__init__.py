"""Which named tank each flow uses. The optimiser sees one stock; this shares it out afterwards."""
