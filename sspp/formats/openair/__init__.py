"""OpenAir airspace files, with the slips and dialects of national ones."""
