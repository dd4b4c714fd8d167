"""The wind as people give it: typed, in a table by level, or in an ERA5 file."""
