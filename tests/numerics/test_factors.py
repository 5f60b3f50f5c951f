import numpy as np

from hankui.numerics.factors import Factors
from hankui.numerics.threads import in_parallel, thread_limit


def test_threads_that_share_factors_all_solve_rightly():
    rng = np.random.default_rng(0)
    matrix, answers = rng.normal(size=(200, 200)), rng.normal(size=(400, 200))
    factors = Factors(np.asfortranarray(matrix))
    with thread_limit(4):
        np.testing.assert_allclose(in_parallel(factors.solve, answers @ matrix.T), answers, atol=1e-9)
