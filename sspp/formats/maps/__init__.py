"""The files of map editors. Each is turned into GeoJSON, and read as that."""
