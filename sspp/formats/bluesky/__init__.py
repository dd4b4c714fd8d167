"""BlueSky scenarios, as version 1.1.1 reads them."""

SECTOR_PREFIX, ZONE_PREFIX = "SECTOR_", "NOFLY_"
"""BlueSky does not say what a shape is for, so its name does."""
SIGNATURE = "# Written by sspp."
