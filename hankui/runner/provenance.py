"""What a run records about the software that made it."""

import platform
import sys
from typing import Any

from hankui.runner.fingerprints import LIBRARIES, source_hash
from hankui.version import __version__


def software() -> dict[str, Any]:
    """The versions of hankui, of Python, and of those libraries that this process has loaded."""
    return {
        "version": __version__,
        "source_sha256": source_hash(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "libraries": {name: sys.modules[name].__version__ for name in LIBRARIES if name in sys.modules},
    }
