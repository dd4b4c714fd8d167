"""The session: clock, selection, proposal, undo and commands. Plain Python, with no widgets."""
