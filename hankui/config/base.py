"""The base of every model's settings."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A frozen group of settings that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def value_at(self, key: str) -> Any:
        """The value of a dotted key such as `ui.duration`."""
        value: Any = self
        for part in key.split("."):
            value = value[part] if isinstance(value, dict) else getattr(value, part)
        return value

    def changed(self, changes: dict[str, Any]) -> Self:
        """A validated copy with the dotted keys in `changes` replaced."""
        tree = self.model_dump()
        for key, value in changes.items():
            *parents, leaf = key.split(".")
            branch = tree
            for parent in parents:
                branch = branch[parent]
            branch[leaf] = value
        return self.model_validate(tree)


class ModelSettings(Section):
    """One whole config: a calibration with any shock or scenario laid over it."""

    model: str
    description: str = ""
