import json
from pathlib import Path

import pytest

from hankui.report.differences import differing_settings, setting_cells
from hankui.report.overlay import overlay_figures
from hankui.results import Curve, Figure, Panel
from hankui.store.runs import load_run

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
    assert "-0.5 in A, -1 in B" in cli("runs", "compare", "a", "b", "--out", "both").stdout
    curves = load_run("both").result.figures[0].panels[0].curves
    assert [curve.label for curve in curves] == ["A: flows.finding = 0.38", "B: flows.finding = 0.18"]
    assert [curve.y[0] for curve in curves] == pytest.approx([-0.5, -1])
    assert Path("both/response.png").is_file()


def test_unlike_runs_are_compared_with_a_warning_and_one_run_is_refused(toy, cli):
    cli(*IRF, "--out", "a")
    cli("steady", "toy.yaml", "--out", "b")
    outcome = cli("runs", "compare", "a", "b")
    assert "no curves in common" in outcome.stdout
    assert "different commands" in outcome.stderr
    assert [cli("runs", "compare", *names).exit_code for names in (["a"], ["a", "absent"])] == [2, 2]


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
