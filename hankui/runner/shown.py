"""A run as Python users meet it: printed, drawn in a notebook, and with its JSON keys as attributes."""

from collections.abc import Iterable
from textwrap import fill
from typing import TYPE_CHECKING, Any

from hankui.report.formatting import format_cell, printable
from hankui.store.runs import Run

_WIDTH = 100


def json_key(*paths: str) -> Any:
    """An attribute with the value at the first of these dotted paths that `run.summary` has, or else None."""

    def value_in(run: Run) -> Any:
        for path in paths:
            value: Any = run.result.summary
            for key in path.split("."):
                value = value.get(key) if isinstance(value, dict) else None
            if value is not None:
                return value
        return None

    return property(value_in)


class ShownRun(Run):
    """The base of each command's typed results. Any other key of the JSON is an attribute too."""

    diagnostics: dict[str, Any] = json_key("diagnostics")
    """The solver's residuals and other checks."""

    def __str__(self) -> str:
        result = self.result
        numbers = {
            printable(label): format_cell(value, digits=None) for label, value in result.highlights.items()
        }
        left, right = max(map(len, numbers), default=0), max(map(len, numbers.values()), default=0)
        blocks = [
            printable(result.title),
            _wrapped(result.answer.splitlines()),
            "\n".join(f"  {label:<{left}}  {number:>{right}}" for label, number in numbers.items()),
            _wrapped(f"Warning: {warning}" for warning in result.warnings),
            f"Stored in {self.path}" if self.path else "",
        ]
        return "\n\n".join(filter(None, blocks))

    def _repr_html_(self) -> str:
        from hankui.report.page import render_fragment  # matplotlib is slow to import

        return render_fragment(self.result)

    if not TYPE_CHECKING:  # A type checker should still catch a misspelt attribute.

        def __getattr__(self, name: str) -> Any:
            if "result" in vars(self) and name in self.result.summary:
                return self.summary[name]
            raise AttributeError(f"This run has no `{name}`.", name=name, obj=self)

    def __dir__(self) -> Iterable[str]:
        return {*super().__dir__(), *self.result.summary}


def _wrapped(paragraphs: Iterable[str]) -> str:
    return "\n".join(
        fill(printable(text), _WIDTH, break_long_words=False, break_on_hyphens=False) for text in paragraphs
    )
