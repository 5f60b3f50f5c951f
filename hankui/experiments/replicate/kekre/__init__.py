"""Kekre (2023): the online appendix, and the tables and figures of the author's replication package."""

from functools import partial

from hankui.experiments.replicate.checks import Part
from hankui.experiments.replicate.kekre import multipliers, recession, responses, scenarios, steady_states

PARTS = {
    "baseline": Part("The baseline's steady state", steady_states.baseline),
    "table_a5": Part("Table A.5: equal separation rates", partial(steady_states.column, "equal_separation")),
    "table_a6": Part("Table A.6: a higher disincentive", partial(steady_states.column, "high_disincentive")),
    "table_a7": Part("Table A.7: liquid wealth", partial(steady_states.column, "liquid_wealth")),
    "multipliers": Part("The UI extension under each regime and calibration", multipliers.regimes),
    "table_a8": Part("Table A.8: the extension with liquid wealth", multipliers.liquid_wealth),
    "table_a9": Part("Table A.9: take-up, deficits and the replacement rate", multipliers.policies),
    "table_a10": Part("Table A.10: government spending", multipliers.spending),
    "extension_length": Part("The multiplier against the length of the extension", multipliers.lengths),
    "figure_a2": Part("Figure A.2: responses to the UI extension", responses.extension),
    "fundamental_shocks": Part("Figures A.3 to A.7: five fundamental shocks", responses.fundamentals),
    "recession": Part("The Great Recession and its counterfactuals", recession.great_recession),
    "announcements": Part("The multiplier of each announcement", recession.announcements),
    "rigidity": Part("The estimate of wage rigidity", recession.rigidity),
    "separations": Part("Figures A.8 to A.12: separation shocks", scenarios.separations),
    "expiration": Part("Figures A.13 to A.15: the expiration of 2013", scenarios.expiration),
}
