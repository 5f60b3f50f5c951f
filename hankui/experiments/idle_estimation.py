"""Settings that an estimation reads, but that other settings switch off."""

from collections.abc import Iterator

from hankui.config.priors import EstimatedSettings


def idle_settings(settings: EstimatedSettings, command: str) -> Iterator[tuple[str, str]]:
    """Each idle key, with the reason."""
    if settings.estimation.draws == 0:
        for key in ("estimation.chains", "estimation.warmup"):
            yield key, "no draws are made while estimation.draws is 0"
    for name in settings.estimation.fixed:
        yield f"estimation.priors.{name}", f"estimation.fixed holds {name} at its value"
