"""Closest approach, segments and polygons, the grid, shadowcasting and projection."""
