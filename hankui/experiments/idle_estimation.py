"""Settings that an estimation reads, but that other settings switch off."""

from collections.abc import Iterator

from hankui.config.priors import EstimatedSettings, Estimation


def idle_settings(settings: EstimatedSettings, command: str) -> Iterator[tuple[str, str]]:
    """Each idle key, with the reason."""
    return idle_in_estimation(settings.estimation)


def idle_in_estimation(estimation: Estimation) -> Iterator[tuple[str, str]]:
    if estimation.draws == 0:
        for key in ("estimation.chains", "estimation.warmup"):
            yield key, "no draws are made while estimation.draws is 0"
    for name in estimation.fixed:
        yield f"estimation.priors.{name}", f"estimation.fixed holds {name} at its value"
