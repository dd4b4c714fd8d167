"""GeoJSON: sectors, no-fly zones, fixes and timed routes. The property `kind` tells them apart."""
