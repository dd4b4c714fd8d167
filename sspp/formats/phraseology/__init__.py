"""Reroutes in a controller's words: rounded as spoken, and checked as they would then be flown."""
