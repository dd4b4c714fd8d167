"""One solution space: its limits and the three conflict detectors."""
