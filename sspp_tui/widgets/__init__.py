"""Thin Textual shells that show what `drawing` draws."""
