"""The debugger's screen. It shows what `sspp.debugging` says of a recorded search."""
