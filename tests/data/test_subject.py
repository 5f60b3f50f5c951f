"""A lone series is the unemployment rate only if nothing says otherwise."""

import pytest

from hankui.data import read_series
from hankui.errors import InputError

RATES = [5.0, 5.4, 5.6]


def lone(save, heading="value", above=(), labels=None, name="data.csv"):
    labels = labels or {}
    rows = [";".join([f"2008-0{n}", *labels.values(), str(rate)]) for n, rate in enumerate(RATES, 4)]
    return read_series(save([*above, ";".join(["date", *labels, heading]), *rows], name))


OTHER = [
    *(
        {"name": f"{stem}.csv"}
        for stem in ("interestRate", "us_inflation", "CPI-2024", "Zinssatz", "10y yield")
    ),
    *({"name": f"{stem}.csv"} for stem in ("LNS14000012", "unemployment_change", "inflation_unemployment")),
    *(
        {"heading": text}
        for text in ("Taux d'emploi", "Tasa de actividad", "Sparquote", "Homeownership rate")
    ),
    *({"heading": text} for text in ("Unemployed (millions)", "Passenger cars newly registered", "dlog_gdp")),
    *({"heading": text} for text in ("rgdp", "tbill", "corecpi", "realwage", "ugap", "lfpr")),
    *({"above": [text]} for text in ("Homeownership rate, owners", "Taux de natalité", "Money supply M2")),
    *({"heading": text} for text in ("Close", "wti")),
    {"name": "gs10.csv"},
    {"labels": {"KEY": "IRS.M.DE.L.L40.CI.0000.EUR.N.Z"}},
    {"above": ["Indice des prix à la consommation"]},
    {"above": ["Natural rate of unemployment"], "heading": "u"},
    {"above": ["Title;Visits abroad", "CDID;ABCD"]},
    {"above": [";Euro area - Harbour traffic - Containers landed"]},
    {"above": ["Units: Millions of persons"], "heading": "unemployment"},
    {"labels": {"INDICATOR": "LTINT"}},
    {"labels": {"unit": "RCH_A"}},
    {"labels": {"int_rt": "MCBY"}},
    {"labels": {"Statistics": "Standard error of estimate"}, "heading": "Unemployment rate"},
    {"above": ["Employment and unemployment"], "labels": {"Series": "Job vacancy rate"}},
]
PART = [
    *({"name": f"{stem}.csv"} for stem in ("youth_unemployment", "UnemploymentWomen", "unrate_16-24")),
    *(
        {"heading": text}
        for text in ("Taux de chômage des jeunes", "Jugendarbeitslosenquote", "Paro, mujeres")
    ),
    {"name": "texas.csv", "heading": "Unemployment rate"},
    {"above": ["Title;Unemployment rate: UK: All: Aged 25-49: %"]},
    {"above": ["Unemployment rate, 25 years and over"]},
    {"above": ["Long-term unemployment rate"]},
    {"above": ["Age group;55 years and over"], "heading": "Unemployment rate"},
    {"above": ["Libellé;Taux de chômage - Moins de 25 ans"]},
    *(
        {"labels": {"age": code}}
        for code in ("Y_LT25", "Y25-74", "Y15T24", "Y_GE25", "15 bis unter 25 Jahre")
    ),
    *({"labels": {"sex": code}} for code in ("F", "M", "Males", "M:Males", "Men+")),
    {"labels": {"INDICATOR": "HUR", "SUBJECT": "WOMEN"}},
    {"labels": {"GEO": "Ontario"}},
    {"labels": {"KEY": "LFSI.M.I9.S.UNEHRT.TOTAL0.15_74.F"}},
    {"heading": "Arbeitslosenquote Bayern"},
    {"above": ["Libellé;Taux de chômage localisé par région - Bretagne"]},
    {"labels": {"Bundesland": "Bayern"}},
]
WHOLE = [
    *(
        {"name": f"{stem}.csv"}
        for stem in ("output", "export (2)", "unemployment_2015-24", "us_rate", "germany")
    ),
    *(
        {"heading": text}
        for text in ("Germany", "U.S. rate", "Jobless rate, men and women", "U-3", "tasa de paro")
    ),
    {"name": "unemployment_insurance.csv", "heading": "Unemployment rate"},
    {"above": ["University of Michigan"]},
    {"name": "wage_paper.csv", "heading": "unemp"},
    {"above": ["Prepared for the March meeting", "Source: Bank of England"]},
    {"above": ["Employment and unemployment by sex and education"], "heading": "Unemployment rate"},
    {"above": ["Title;Unemployment rate, aged 16 to 64", "Notes;Youth figures are in table 2"]},
    {"above": ["Unemployed as a share of the labour force"]},
    *({"labels": {"age": code, "sex": "T"}} for code in ("TOTAL", "Y15-74", "Y_GE15", "15 ans et plus")),
    {"labels": {"freq": "M", "unit": "PC_ACT"}},
    {"labels": {"KEY": "LFSI.M.I9.S.UNEHRT.TOTAL0.15_74.T"}},
    {"above": ["Monthly rate, last 10 years", "Credit: Eurostat"]},
    {"heading": "Stopa bezrobocia ogółem w Polsce"},
]


@pytest.mark.parametrize(
    ("case", "why"),
    [(case, "not the unemployment rate") for case in OTHER] + [(case, "only part") for case in PART],
    ids=str,
)
def test_a_series_that_is_said_to_be_something_else_is_not_taken(save, case, why):
    with pytest.raises(InputError, match=f"no unemployment rate.*says.*{why}.*--column"):
        lone(save, **case).monthly("UNRATE")


@pytest.mark.parametrize("case", WHOLE, ids=str)
def test_words_that_do_not_say_so_do_not_bar_it(save, case):
    assert lone(save, **case).monthly("UNRATE").tolist() == RATES


@pytest.mark.parametrize(
    "case",
    [
        {"labels": {"s_adj": "NSA"}},
        {"labels": {"ADJUSTMENT": "N"}},
        {"above": ["Data type;Unadjusted"]},
        {"above": ["Taux de chômage, données brutes"]},
        {"above": ["Erwerbslosenquote, Originalwerte"]},
    ],
    ids=str,
)
def test_a_rate_that_is_said_to_be_unadjusted_must_be_asked_for(save, case):
    with pytest.raises(InputError, match="not seasonally adjusted"):
        lone(save, **case).monthly("UNRATE")


@pytest.mark.parametrize("name", ["ecb_inflation", "interestRate"])
def test_real_files_of_other_series(shared, name):
    assert "UNRATE" not in read_series(shared / "faults" / f"{name}.csv")
