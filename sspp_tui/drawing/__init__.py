"""Pure functions from values to characters. Nothing here imports numpy or numba before it is handed an array."""
