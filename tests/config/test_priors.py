import pytest
from pydantic import ValidationError

from hankui.config.base import Section
from hankui.config.priors import EstimatedSettings, Prior, parameter

HABIT = Prior(family="beta", mode=0.75, interval=(0.64, 0.83))


class Parameters(Section):
    habit: float = parameter(0.7, "Habit", at_least=0, below=1, prior=HABIT)
    discount: float = parameter(0.99, "Discount factor", above=0, below=1)


class Settings(EstimatedSettings):
    model: str = "example"
    parameters: Parameters = Parameters()


def priors(**given):
    return Settings.model_validate({"estimation": {"priors": given}}).estimation.priors


def test_declared_priors_are_listed_in_the_config():
    assert Settings().estimation.priors == {"habit": HABIT}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"mode": 0.7}, Prior(family="beta", mode=0.7, interval=(0.64, 0.83))),
        ({"mean": 0.5, "sd": 0.1}, Prior(family="beta", mean=0.5, sd=0.1)),
        ({"family": "uniform", "lower": 0, "upper": 1}, Prior(family="uniform", lower=0, upper=1)),
    ],
)
def test_a_change_is_laid_over_the_declared_prior_and_survives_storage(given, expected):
    settings = Settings.model_validate({"estimation": {"priors": {"habit": given}}})
    assert settings.estimation.priors == {"habit": expected}
    assert Settings.model_validate(settings.model_dump(mode="json")) == settings


def test_a_calibrated_parameter_can_be_given_a_prior():
    assert list(priors(discount={"family": "beta", "mean": 0.99, "sd": 0.002})) == ["habit", "discount"]


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"mean": 0.5}, "this one has mean"),
        ({"mean": 1.5, "sd": 0.1}, "between 0 and 1"),
        ({"mean": 0.5, "sd": 0.6}, "sd below 0.5"),
        ({"mean": 0.5, "sd": 0}, "greater than 0"),
        ({"mode": 0.9}, "mode between them"),
        ({"interval": [0.5, 1.2]}, "strictly between"),
        ({"lower": 2}, "no room"),
        ({"family": "uniform"}, "takes `lower` and `upper`"),
        ({"family": "cauchy"}, "should be 'normal'"),
    ],
)
def test_a_bad_prior_is_named(given, complaint):
    with pytest.raises(ValidationError, match=rf"priors\.habit.*\n.*{complaint}"):
        priors(habit=given)


@pytest.mark.parametrize("estimation", [{"fixed": ["habbit"]}, {"priors": {"habbit": HABIT}}])
def test_an_unknown_parameter_is_named(estimation):
    with pytest.raises(ValidationError, match="`habbit`"):
        Settings.model_validate({"estimation": estimation})


def test_a_value_must_respect_its_bounds():
    with pytest.raises(ValidationError, match="less than 1"):
        Parameters(habit=1)
