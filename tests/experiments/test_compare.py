import json
import shutil
from pathlib import Path

import pytest

from hankui.config.yaml_text import read_yaml
from hankui.experiments.compare import comparison
from hankui.models.hank.settings import Settings
from hankui.report.differences import differing_settings, setting_cells
from hankui.report.naming import distinguishing_names
from hankui.report.overlay import overlay_figures
from hankui.results import Curve, Figure, Mark, Note, Panel, Result, Table
from hankui.store.runs import Run, load_run

IRF = ["irf", "--config", "toy.yaml", "--shock", "boom.yaml", "--no-plots"]


def figure(*curves, x_label="Month"):
    return [Figure("f", "F", [Panel("Output", x_label, "%", curves)])]


def test_results_stand_side_by_side_with_the_setting_that_differs(toy, cli):
    cli("steady", "toy.yaml", "--out", "a")
    cli("steady", "toy.yaml", "--set", "flows.finding=0.18", "--out", "b")
    summary = json.loads(cli("runs", "compare", "a", "b", "--json").stdout)
    assert summary["settings"] == {"flows.finding": [0.38, 0.18]}
    assert summary["results"]["moments.unemployment_rate"] == pytest.approx([0.05, 0.1])
    assert load_run(summary["run"]).result.tables[-1].rows[0][1:] == pytest.approx([0.05, 0.1, 0.05])


def test_curves_are_overlaid_and_named_by_what_differs(toy, cli):
    cli(*IRF, "--out", "a")
    cli(*IRF, "--set", "flows.finding=0.18", "--out", "b")
    assert (
        "-0.5 in A (flows finding = 0.38) and -1 in B"
        in cli("runs", "compare", "a", "b", "--out", "both").stdout
    )
    curves = load_run("both").result.figures[0].panels[0].curves
    assert [curve.label for curve in curves] == ["A: flows finding = 0.38", "B: flows finding = 0.18"]
    assert [curve.y[0] for curve in curves] == pytest.approx([-0.5, -1])
    assert Path("both/response.png").is_file()


def test_unlike_runs_are_compared_with_a_warning_and_one_run_is_refused(toy, cli):
    cli(*IRF, "--out", "a")
    cli("steady", "toy.yaml", "--out", "b")
    outcome = cli("runs", "compare", "a", "b")
    assert "no curves in common" in outcome.stdout
    assert "different commands" in outcome.stderr
    assert [cli("runs", "compare", *names).exit_code for names in (["a"], ["a", "absent"])] == [2, 2]


def stored(name, config=None, unused=(), **parts):
    result = Result(**{"title": "A policy", "answer": "", "summary": {}} | parts)
    return Run(Path(name), config or {}, result, {"command": "irf", "unused_settings": unused})


def test_each_runs_warnings_follow_it_into_the_comparison():
    runs = [
        stored("a", warnings=["Coarse."]),
        stored("b", passed=False),
        stored("c", warnings=["Coarse.", "Slow."]),
    ]
    assert comparison(runs).warnings == [
        "Runs A and C: Coarse.",
        "Run B: It missed a check, or a part of it was not solved.",
        "Run C: Slow.",
    ]


def test_a_warning_reaches_the_terminal_json_export_and_report_of_a_comparison(toy, cli):
    shutil.copytree(Path(__file__).parents[1] / "store" / "format_1", "old")
    cli(*IRF, "--out", "new")
    outcome = cli("runs", "compare", "new", "old", "--json", "--no-plots", "--out", "both")
    cli("report", "both")
    places = [outcome.stdout, outcome.stderr, cli("runs", "export", "both").stdout]
    for place in [*places, Path("both/report.html").read_text("utf-8")]:
        assert "Run B: The path has not settled." in place


def test_a_comparison_opens_with_the_finding_and_enough_digits_to_see_it():
    def run(regime, multiplier):
        return stored(
            "20250101-irf",
            {"regime": regime},
            title=f"More UI, under {regime}",
            highlights={"Cost": 2.0, "Multiplier": multiplier},
            tables=[Table("Account", ["Item", "Value"], [["Jobs", 10 * multiplier]])],
            assumptions={"Rate": regime, "Finance": "Debt"},
            notes=[Note("Left out", "Trade")],
        )

    result = comparison([run("a rule", 1.1372), run("a peg", 1.1391)])
    tables = {table.title: table.rows for table in result.tables}
    assert result.title == "More UI: 2 runs compared"
    assert result.answer.startswith("Multiplier: 1.137 in A (under a rule) and 1.139 in B (under a peg).")
    assert tables["Account"][0][1:] == pytest.approx([11.372, 11.391, 0.019])
    assert tables["Assumptions that differ"] == [("Rate", "a rule", "a peg")]
    assert (result.assumptions, result.notes) == ({"Finance": "Debt"}, [Note("Left out", "Trade")])


def test_runs_that_differ_in_many_settings_are_named_by_their_calibrations():
    settings = {key: [1, 2] for key in "abc"}
    files = [["baseline", "shock"], ["baseline", "liquid_wealth", "shock"]]
    assert distinguishing_names(["T", "T"], settings, files) == ["baseline", "liquid wealth"]
    assert distinguishing_names(["T", "T"], {}, [files[0]] * 2) == ["", ""]


def test_settings_that_played_no_part_are_no_difference():
    runs = [stored("a", {"shock": {"size": size}, "cap": size}, unused=["shock"]) for size in (1, 2)]
    assert comparison(runs).summary["settings"] == {"cap": [1, 2]}


def test_defaults_that_an_older_run_did_not_store_are_no_difference():
    old = read_yaml(Path(__file__).parents[1] / "store" / "format_1_configs" / "hank_irf.yaml")
    new = Settings.model_validate(old).model_dump(mode="json", by_alias=True)
    assert new != old
    assert comparison([stored("old", old), stored("new", new)]).summary["settings"] == {}


def test_settings_get_the_digits_that_tell_them_apart_and_no_more():
    assert setting_cells([[1 / 3, 2 / 3], [1 / 3, 0.99335]]) == ["[0.3333, 0.6667]", "[0.3333, 0.99335]"]
    assert setting_cells([0.188514800460487, 0.188519175943547]) == ["0.18851", "0.18852"]


def test_a_mark_that_only_some_runs_have_names_them():
    def marked(*months):
        return [
            Figure("f", "F", [Panel("T", "", "", [Curve("a", [0], [1])], [Mark(x, "Law") for x in months])])
        ]

    (panel,) = overlay_figures({"A: one": marked(1), "B: two": marked(1, 5)})[0].panels
    assert panel.marks == [Mark(1, "Law"), Mark(5, "Law (B)")]


def test_a_difference_deep_in_a_list_is_shown():
    rows = differing_settings([{"news": [{"size": 1}, {"size": 2}]}, {"news": [{"size": 1}, {"size": 3}]}])
    assert {key: setting_cells(row) for key, row in rows.items()} == {"news.1": ["{size: 2}", "{size: 3}"]}
    assert setting_cells([[0] * 9 + [1], [0] * 9 + [2]]) == ["[…, 1] (10 values)", "[…, 2] (10 values)"]


def test_data_are_drawn_once_and_a_second_scenario_is_dashed():
    def run(level):
        data = Curve("data", [0], [5], "points")
        return figure(Curve("baseline", [0], [level]), Curve("no_extensions", [0], [2 * level]), data)

    (panel,) = overlay_figures({"A": run(1), "B": run(3)})[0].panels
    assert [(curve.label, curve.style, *curve.y) for curve in panel.curves] == [
        ("A", "line", 1),
        ("B", "line", 3),
        ("A, no_extensions", "dashed", 2),
        ("B, no_extensions", "dashed", 6),
        ("data", "points", 5),
    ]


def test_stacked_channels_get_a_panel_each():
    channels = figure(Curve("taxes", [0], [1], "stacked"), Curve("wages", [0], [2], "stacked"))
    panels = overlay_figures({"A": channels, "B": channels})[0].panels
    assert [panel.title for panel in panels] == ["Output: taxes", "Output: wages"]


def test_months_are_not_laid_over_quarters():
    curve = Curve("a", [0], [1])
    assert overlay_figures({"A": figure(curve), "B": figure(curve, x_label="Quarter")}) == []


def test_rounding_error_is_no_difference():
    runs = [stored(name, highlights={"Cost": cost}) for name, cost in (("a", 3.05), ("b", 3.05 + 1e-11))]
    assert comparison(runs).tables[-1].rows[0][-1] == 0
