"""A shock as data: changes to any time-varying parameter, all announced in month 0."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hankui.config.base import Section
from hankui.config.shipped import suggestion
from hankui.models.hank.settings.parameters import STRUCTURAL, TIME_VARYING, as_months, weeks_in
from hankui.models.hank.settings.run import Regime

_NEEDED = {
    "step": {"size", "months"},
    "ar1": {"size", "persistence"},
    "path": {"values"},
    "permanent": {"size"},
}
_Amount = Annotated[float, BeforeValidator(as_months)]


class Change(Section):
    kind: Literal["step", "ar1", "path", "permanent"]
    size: _Amount | None = Field(None, description="The change; for an AR(1), in its first month")
    months: int | None = Field(None, ge=0, description="Length of a step")
    persistence: float | None = Field(None, gt=-1, lt=1, description="Monthly persistence of an AR(1)")
    values: tuple[_Amount, ...] | None = Field(None, description="A path's changes, month by month")
    start: int = Field(0, ge=0, description="First month")
    unit: Literal["absolute", "percent", "level"] = Field(
        "absolute", description="Added as it is, a percentage of the steady value, or the new value itself"
    )

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        given = {key for key in ("size", "months", "persistence", "values") if getattr(self, key) is not None}
        if missing := _NEEDED[self.kind] - given:
            raise ValueError(f"a change of kind {self.kind} needs {' and '.join(sorted(missing))}")
        if unused := given - _NEEDED[self.kind]:
            raise ValueError(
                f"a change of kind {self.kind} takes no {' or '.join(sorted(unused))}; set it to null"
            )
        return self


def _nested(changes: Any) -> Any:
    """Accept `ui.duration:` as well as `ui: {duration: ...}`."""
    if not isinstance(changes, dict):
        return changes
    nested: dict[str, Any] = {}
    for key, value in changes.items():
        section, dot, name = str(key).partition(".")
        group = {name: value} if dot else value
        if not isinstance(group, dict) or "kind" in group:
            raise ValueError(f"`{key}` is not a parameter.{suggestion(str(key), TIME_VARYING)}")
        for name, change in group.items():
            earlier = nested.setdefault(section, {}).get(name)
            both = isinstance(earlier, dict) and isinstance(change, dict)
            nested[section][name] = earlier | change if both else change
            if f"{section}.{name}" != "ui.duration" and _in_weeks(change):
                raise ValueError(f"only ui.duration is measured in weeks, not {section}.{name}")
    return nested


def _in_weeks(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_in_weeks, value.values() if isinstance(value, dict) else value))
    return weeks_in(value) is not None


_Changes = dict[str, dict[str, Change | tuple[Change, ...] | None]]


def each_change(changes: _Changes) -> Iterator[tuple[str, Change]]:
    for section, group in changes.items():
        for name, given in group.items():
            for change in (given,) if isinstance(given, Change) else given or ():
                yield f"{section}.{name}", change


def _movable(changes: _Changes) -> _Changes:
    for key, _ in each_change(changes):
        if key in STRUCTURAL:
            raise ValueError(f"`{key}` shapes the model and cannot vary by month; set it in the calibration")
        if key not in TIME_VARYING:
            raise ValueError(f"`{key}` is not a parameter.{suggestion(key, TIME_VARYING)}")
    return changes


Changes = Annotated[_Changes, BeforeValidator(_nested), AfterValidator(_movable)]


class Deficit(Section):
    months: int = Field(0, ge=0, description="Months that the tax stays put while debt absorbs the cost")
    persistence: float = Field(0.95, ge=0, lt=1, description="Monthly persistence of that debt afterwards")


class Target(Section):
    unemployment_pp: float = Field(description="The changes are scaled to move unemployment by this much")
    month: int = Field(0, ge=0, description="The month in which it does")
    regime: Regime | None = Field(None, description="The regime under which it does; null for the run's own")


class Shock(Section):
    changes: Changes = Field(description="A change, or a list of them, for each parameter")
    background: Changes = Field({}, description="Changes on the comparison path as well")
    deficit: Deficit = Deficit()
    target: Target | None = None
    scale: float = Field(1, description="Multiplies the changes, after any sizing to a target")

    @property
    def permanent(self) -> bool:
        return any(change.kind == "permanent" for _, change in each_change(self.changes))

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        if self.target is not None and self.permanent:
            raise ValueError("a permanent change cannot be sized to a target; set target to null")
        if self.target is not None and "ui.duration" in dict(each_change(self.changes)):
            raise ValueError("ui.duration comes in whole months and cannot be sized; set target to null")
        if any(change.kind == "permanent" for _, change in each_change(self.background)):
            raise ValueError("background cannot hold a permanent change; make it in the calibration")
        return self
