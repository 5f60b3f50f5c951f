import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hankui.config.yaml_text import MAX_BYTES, dump_yaml, parse_yaml, read_yaml
from hankui.errors import InputError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-6", 1e-6),
        ("-2E3", -2000.0),
        (".5", 0.5),
        ("010", 10),
        ("1_000", 1000),
        ("no", "no"),
        ("1:30", "1:30"),
        ("true", True),
        ("null", None),
        ("2008-05", "2008-05"),
        ("2008-05-01", "2008-05"),
        ("[1, 2e1]", [1, 20.0]),
        ("{a: &x {b: 1}, c: {<<: *x, d: 2}}", {"a": {"b": 1}, "c": {"b": 1, "d": 2}}),
    ],
)
def test_values_mean_what_they_look_like(text, value):
    assert repr(parse_yaml(text, "test")) == repr(value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_files_from_windows_editors(tmp_path, encoding):
    path = tmp_path / "a.yaml"
    path.write_bytes("description: Ramírez\r\nui:\r\n\xa0\xa0rate: 1e-6\r\n".encode(encoding))
    warnings = []
    assert read_yaml(path, warnings) == {"description": "Ramírez", "ui": {"rate": 1e-6}}
    assert bool(warnings) == (encoding == "cp1252")


def test_a_typeset_minus_is_a_minus(tmp_path):
    (tmp_path / "a.yaml").write_text("limit: −0.5", encoding="utf-8")
    assert read_yaml(tmp_path / "a.yaml") == {"limit": -0.5}


WIDE_ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25))
DEEP_ALIASES = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))
REFUSED = {
    "line 3: duplicate key `b`, first given on line 2": "a:\n  b: 1\n  b: 2\n",
    "line 2.*tab": "a:\n\tb: 1\n",
    "python/name:math.pi is not allowed": "a: !!python/name:math.pi\n",
    "levels deep": "a: " + "[" * 5000,
    "values once aliases": WIDE_ALIASES,
    "deep once aliases": DEEP_ALIASES,
    "alias stands inside": "a: &a [*a]\n",
    "larger than the limit": "#" * (MAX_BYTES + 1),
    "plain name": "? [a, b]\n: 1\n",
    "empty": "# nothing\n",
    "key: value": "- a\n",
    "not readable as YAML": "a: \0",
    "single document": "a: 1\n---\nb: 2\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_files_are_refused_by_name(tmp_path, message):
    (tmp_path / "bad.yaml").write_text(REFUSED[message])
    with pytest.raises(InputError, match=rf"bad\.yaml.*{message}"):
        read_yaml(tmp_path / "bad.yaml")


SCALARS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.text(max_size=8)
    | st.sampled_from(["1e-6", "2008-05-01", "no", "010", "<<", "=", "~"])
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    st.recursive(
        SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=5), inner), max_leaves=8
    )
)
def test_what_is_dumped_is_read_back(value):
    assert parse_yaml(dump_yaml(value), "test") == value
