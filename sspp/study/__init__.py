"""The paper's case study (its section 6): random scenarios, and sweeps over them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
