"""The benchmark. Each part is a module whose `measure(quick)` yields its figures."""
