"""The libraries of the optional readers."""

from importlib import import_module
from types import ModuleType

from sspp.model import InputError


def optional(module: str, extra: str, what: str) -> ModuleType:
    """Import a module, or say which extra brings it. `what` needs it, such as `a workbook`."""
    try:
        return import_module(module)
    except ImportError:
        library = module.partition(".")[0].replace("_", "-")
        raise InputError(f'reading {what} needs {library}: pip install "sspp[{extra}]"') from None
