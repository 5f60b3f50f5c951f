"""Christiano, Trabandt and Walentin (2020): the paper, its appendix and its technical appendix."""

from functools import partial

from hankui.experiments.replicate.checks import Part
from hankui.experiments.replicate.involuntary import estimates, responses, steady_states

PARTS = {
    "table2": Part("Table 2: steady states at the posterior mode", steady_states.table_2),
    "experiments": Part("No habit (section 5.1) and union power (appendix A)", steady_states.experiments),
    "responses": Part("Figures 1 to 5: responses to the three shocks", responses.main_text),
    "appendix_figures": Part(
        "Figures A.1 to A.4, and 1 to 4 of the technical appendix", responses.appendices
    ),
    "table3": Part("Table 3: posterior modes", estimates.table_3),
    "no_congestion": Part("Table A.2: the modes with ω = 0", estimates.no_congestion),
    "labor_data": Part("Table A.1: the standard model's modes on labour data", estimates.labor_data),
    "intervals": Part(
        "Table 3: posterior intervals", partial(estimates.intervals, ("involuntary", "standard"))
    ),
    "appendix_intervals": Part(
        "Tables A.1 and A.2: posterior intervals",
        partial(estimates.intervals, ("standard_labor_data", "involuntary_no_congestion")),
    ),
}
