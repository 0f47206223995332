"""A site's named tanks, one by one, and the user's choices of tank."""
