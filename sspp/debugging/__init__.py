"""Questions about a recorded search: its state at any step, and why it did what it did."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
