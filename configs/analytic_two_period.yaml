# The two-period economy of Kekre's (2023) appendix A.1: a month of work, then an endowment.
extends: analytic
description: Unemployment insurance in a two-period economy, beside Kekre's Lemma 1

two_period:
  endowment: 0.806
  borrowing_limit: -0.02  # it binds on the unemployed, who therefore spend all of a higher benefit
