"""Learn how a PDDL domain breaks into subgoals, then solve large problems with IW(k).

The public API is listed in __init__.pyi, from which `__all__` is made, and described in
docs/api.md. Each name is imported on first use, so that solving needs neither torch nor Lightning.
"""

import lazy_loader

__version__ = "0.2.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
