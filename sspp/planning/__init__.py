"""Planning for one aircraft or a whole fleet, and what-if probes."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
