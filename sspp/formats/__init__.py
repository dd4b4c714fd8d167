"""Read and write the files that people have. Each reader and writer is imported when a file needs it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
