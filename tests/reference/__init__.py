"""The paper's method and the planning rules, written to be obvious rather than quick. Nothing here imports sspp."""
