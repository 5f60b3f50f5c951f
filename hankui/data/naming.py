"""Which series each column is: by `--column`, by the file's own words, or by being the only one."""

import re
from collections.abc import Collection, Mapping

from hankui.data.catalogue import BLS_IDS, KNOWN_IDS, UNADJUSTED_RATE, UNRATE
from hankui.data.columns import Column
from hankui.data.unemployment import could_be_rate, in_percent, looks_seasonal
from hankui.errors import InputError

AS_LEVEL = "Download the series in its own units."

_TRANSFORMS = {
    **dict.fromkeys(("PCH", "PC1", "PCA", "CCH", "CCA"), "a percent change"),
    **dict.fromkeys(("CHG", "CH1"), "a change"),
    "LOG": "a logarithm",
    "NBD": "an index",
}
_TRANSFORM_SUFFIX = re.compile(rf"_({'|'.join(_TRANSFORMS)})(\d{{8}})?(_\d{{8}})?$", re.IGNORECASE)
_TRANSFORM_WORDS = (
    (r"(percent|%) ?change|rate of change", "PCH"),
    (r"\bchange(,| from)|net change", "CHG"),
    (r"natural log", "LOG"),
)
_VINTAGE = re.compile(r"(.+)_((?:19|20)\d{6})")
_UNADJUSTED = re.compile(r"not.seasonally.adj|\bunadj|(?<![a-z])nsa\b", re.IGNORECASE)
_RATE_TITLE = re.compile(r"(us|civilian)?(unemploymentrate|unemprate|unrate)(in)?(percent|pct)?(sa)?")
_RATE_WORD = re.compile(r"unemp(?!loy(ed)?$)|jobless|^(u|ur|u3|u_?rate)$", re.IGNORECASE)
_BLANK_HEADING = re.compile(r"|(obs.?)?values?|rate|data|series|percent|[xy]|(v|var|col)\d", re.IGNORECASE)
_OTHER_SUBJECT = re.compile(
    r"infla|cpi|pce|gdp|price|wage|earn|interest|fund|yield|bill|bond|growth|change|diff|particip|vacanc"
    r"|opening|saving|consum|output|hours|duration|separat|finding|share|gap|natural|(?<![a-z])(log|employ)",
    re.IGNORECASE,
)


def name_columns(columns: list[Column], chosen: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns under the name of their series. Several files, or frequencies, may share a name."""
    named: dict[str, list[Column]] = {}
    spellings: dict[str, str] = {}
    for column in columns:
        name = _own_name(column)
        named.setdefault(spellings.setdefault(name_key(name), name), []).append(column)
    _name_newest_vintages(named)
    picks = {_standard(name): _chosen(name, wanted, named) for name, wanted in chosen.items()}
    picked = {id(column) for group in picks.values() for column in group}
    for name, group in list(named.items()):
        replaced = name_key(name) in map(name_key, picks)
        if replaced or (name not in KNOWN_IDS and all(id(column) in picked for column in group)):
            del named[name]
    named |= picks
    if UNRATE in named:
        named[UNRATE] = list(map(_warn_if_unadjusted, named[UNRATE]))
    else:
        _adopt_rate(named, taken=set(picks))
    if UNRATE in named:
        named[UNRATE] = list(map(in_percent, named[UNRATE]))
    return named


def name_key(name: str) -> str:
    """What names must share to be the same: letter case aside, and a space is an underscore."""
    return name.upper().replace(" ", "_")


def transformation(column: Column) -> str:
    """What the column is in place of a level, such as `a percent change`; empty for a level."""
    suffix = _TRANSFORM_SUFFIX.search(_own_name(column))
    return _TRANSFORMS[suffix[1].upper()] if suffix else ""


def _standard(name: str) -> str:
    return BLS_IDS.get(name.upper(), name.upper() if name.upper() in KNOWN_IDS else name)


def _own_name(column: Column) -> str:
    """FRED's name for what the file says that the column holds."""
    name = column.label
    # FRED's old downloads head every series VALUE, and give its id only as the file's name.
    stem = re.sub(r" ?\(\d+\)$", "", column.origin.stem)
    if _BLANK_HEADING.fullmatch(name) and _is_fred_id(stem, by_capitals=False):
        name = stem
    name = _standard(name)
    if not _TRANSFORM_SUFFIX.search(name):
        for words, suffix in _TRANSFORM_WORDS:
            if re.search(words, f"{column.heading}; {column.description}", re.IGNORECASE):
                return f"{name}_{suffix}"
    if name == UNRATE and _UNADJUSTED.search(column.description):
        return UNADJUSTED_RATE
    return name


def _is_fred_id(name: str, by_capitals: bool = True) -> bool:
    base = _TRANSFORM_SUFFIX.sub("", name)
    if _standard(base) in KNOWN_IDS:
        return True
    if not by_capitals:
        return bool(re.fullmatch(r"[A-Z]{2,}\d{1,3}[A-Z]*|[A-Z]{2}UR", base))
    return bool(re.fullmatch(r"[A-Z][A-Z\d]+(_\d{8})?|[a-z]+\d+[a-z\d]*", base))


def _name_newest_vintages(named: dict[str, list[Column]]) -> None:
    """ALFRED adds the vintage's date to a name. The newest vintage takes the plain one."""
    vintages: dict[str, list[str]] = {}
    for name in named:
        if match := _VINTAGE.fullmatch(name):
            vintages.setdefault(_standard(match[1]), []).append(name)
    for plain, names in vintages.items():
        if plain not in named:
            newest = max(names, key=lambda name: name[-8:])
            named[plain] = named.pop(newest)
            if len(names) > 1:
                note = (
                    f"{newest}, the newest of {len(names)} vintages, is used as {plain}. "
                    f"Choose another with --column {plain}=NAME."
                )
                named[plain] = [column.noting(note) for column in named[plain]]


def _chosen(name: str, wanted: str, named: dict[str, list[Column]]) -> list[Column]:
    """The columns that `--column name=wanted` means: COLUMN, FILE:COLUMN, or a FILE with one series."""

    def spellings(series: str, column: Column) -> set[str]:
        labels = {series, column.label, column.heading}
        files = {str(column.origin), column.origin.short_name}
        alone = sum(other.origin == column.origin for group in named.values() for other in group) == 1
        both = {f"{file}:{label}" for file in files for label in labels}
        return {spelling.lower() for spelling in labels | both | (files if alone else set())}

    wanted = " ".join(wanted.split())
    matches = [
        column
        for series, group in named.items()
        for column in group
        if wanted.lower() in spellings(series, column)
    ]
    if not matches:
        raise InputError(
            f"--column {name}={wanted}: there is no such column. The data have {listing(named)}."
        )
    for column in matches:
        if _standard(name) in KNOWN_IDS and (kind := transformation(column)):
            raise InputError(
                f"{column.origin}: {column.label} is {kind}, and {name} must be a level. {AS_LEVEL}"
            )
    return matches


def listing(names: Collection[str], most: int = 12) -> str:
    shown = ", ".join(list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def _is_unadjusted(column: Column) -> bool:
    said = _own_name(column) == UNADJUSTED_RATE or _UNADJUSTED.search(f"{column.label} {column.description}")
    return bool(said) or looks_seasonal(column)


def _warn_if_unadjusted(column: Column) -> Column:
    if not _is_unadjusted(column):
        return column
    return column.noting(
        f"{column.origin}: {column.label} is not seasonally adjusted, "
        "so the seasons will be taken for shocks."
    )


def _adopt_rate(named: dict[str, list[Column]], taken: set[str]) -> None:
    """Give the name UNRATE to the one column that is titled so, or is alone in its file with no name."""
    origins = [column.origin for group in named.values() for column in group]
    candidates = {}
    for name, group in named.items():
        if name in taken or not all(could_be_rate(column) and not transformation(column) for column in group):
            continue
        if _RATE_TITLE.fullmatch(re.sub(r"[\W_]", "", name.lower())):
            candidates[name] = "its heading says so"
        elif all(origins.count(column.origin) == 1 and _is_nameless(name, column) for column in group):
            candidates[name] = "it is the only series there and has no FRED name"
    if len(candidates) != 1:
        return
    [(name, reason)] = candidates.items()
    if len({column.origin for column in named[name]}) > 1 and _BLANK_HEADING.fullmatch(name):
        return
    if any(map(_is_unadjusted, named[name])):
        named.setdefault(UNADJUSTED_RATE, named.pop(name))
        return
    named[UNRATE] = [
        column.noting(
            f"{column.origin}: {column.label} is used as the unemployment rate, UNRATE, as {reason}."
        )
        for column in named.pop(name)
    ]


def _is_nameless(name: str, column: Column) -> bool:
    if column.stated_id or name in KNOWN_IDS or _OTHER_SUBJECT.search(f"{name} {column.description}"):
        return False
    return bool(_BLANK_HEADING.fullmatch(name) or _RATE_WORD.search(name)) or not _is_fred_id(name)
