"""Recorded traffic. A file's reports are gathered into arrays, cleaned, and made into a snapshot or whole flights."""
