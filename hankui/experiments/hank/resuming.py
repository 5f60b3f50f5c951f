"""Small results of the parts of a long job, kept for `--resume`."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from hankui.runner.fingerprints import fingerprint
from hankui.runner.job import Job


def resumable(job: Job[Any], key: Any, compute: Callable[[], Any]) -> Any:
    """What `compute` gave for `key` before an interruption, or gives now. Both are JSON values."""
    name = f"part-{fingerprint(key)}"
    if (saved := job.checkpoints.load(name)) is not None:
        return json.loads(saved["json"].tobytes())
    text = json.dumps(compute(), default=np.ndarray.tolist)
    job.checkpoints.save(name, {"json": np.frombuffer(text.encode(), np.uint8)})
    return json.loads(text)
