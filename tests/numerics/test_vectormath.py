import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from numba import njit

from hankui.numerics import vectormath


def test_log_is_accurate_to_rounding():
    rng = np.random.default_rng(0)
    x = np.concatenate(
        [
            10 ** rng.uniform(-300, 300, 50_000),
            rng.uniform(0.5, 2, 50_000),
            1 + rng.normal(0, 1e-9, 1000),
            [1],
        ]
    )
    np.testing.assert_allclose(vectormath.log(x), np.log(x), rtol=5e-16, atol=0)


def test_exp_is_accurate_to_rounding_and_never_overflows():
    x = np.append(np.random.default_rng(0).uniform(-700, 700, 100_000), [0, 1e-20])
    out = np.empty_like(x)
    vectormath.exp_into(out, x, 1.0)
    np.testing.assert_allclose(out, np.exp(x), rtol=5e-16, atol=0)
    vectormath.exp_into(out, x, 1e10)
    assert np.isfinite(out).all() and out.min() > 0


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
@pytest.mark.parametrize(("function", "extra"), [(vectormath.log_into, ()), (vectormath.exp_into, (1.0,))])
def test_the_loops_use_packed_instructions(function, extra):
    options = {key: function.targetoptions[key] for key in ("fastmath", "error_model")}
    fresh = njit(**options)(function.py_func)  # code loaded from the cache cannot be inspected
    fresh(np.empty(4), np.ones(4), *extra)
    assert "mulpd" in fresh.inspect_asm(fresh.signatures[0])


def test_a_processor_without_avx2_gives_the_same_path(tmp_path):
    script = (
        "from tests.hank_support import response_to;"
        "from hankui.models.hank.analysis.series import effects;"
        "print(effects(response_to('ui_replacement', {'grid.points': 20}))['unemployment_pp'][0])"
    )
    old = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    found = [
        float(
            subprocess.run(
                [sys.executable, "-c", script], env=os.environ | extra, capture_output=True, check=True
            ).stdout
        )
        for extra in ({}, old)
    ]
    assert found[0] == pytest.approx(found[1], abs=1e-7)
