"""A* over vertices or edges, its objective and its trace."""
