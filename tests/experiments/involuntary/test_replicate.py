import pytest

from hankui.experiments.replicate.involuntary import PARTS
from hankui.experiments.replicate.replication import Replication
from hankui.runner.options import Options


def missed(part, **overrides):
    checks = PARTS[part].find(Replication(Options(threads=1), overrides=overrides)).checks
    assert checks
    return [check.name for check in checks if check.missed]


@pytest.mark.parametrize("part", ["table2", "responses"])
def test_the_published_results_are_reproduced(part):
    assert missed(part) == []


def test_another_calibration_misses_table_2():
    assert "involuntary: disutility_curvature" in missed("table2", **{"parameters.habit": 0.77})
