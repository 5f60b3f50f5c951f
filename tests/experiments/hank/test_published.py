"""Kekre's numbers at full size. `make replicate` checks the rest."""

import pytest

import hankui

pytestmark = pytest.mark.usefixtures("one_cache")


def checks_of(part, **arguments):
    run = hankui.replicate(f"kekre/{part}", plots=False, **arguments)
    return run.summary["parts"][f"kekre/{part}"]["checks"]


@pytest.mark.parametrize("part", ["baseline", "table_a5", "table_a6", "table_a7", "multipliers", "table_a9"])
def test_tables_are_within_tolerance(part):
    checks = checks_of(part)
    assert checks and [check for check in checks if check["verdict"] != "pass"] == []


def test_the_extensions_curves_differ_only_in_the_real_rate_of_month_18(shared):
    checks = checks_of("figure_a2", sources=shared)
    missed = [check for check in checks if check["verdict"] != "pass"]
    assert len(checks) == 13 and 1 <= len(missed) <= 2
    assert all(
        "month 18 alone" in check["note"] and check["status"] == "differs_explained" for check in missed
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("ui_extension,taylr,real_rate_pp,0,1", "line 2: `taylr`"),
        ("ui_extension,taylor,real_rate_pp,0,NaN", "`nan`"),
    ],
)
def test_a_damaged_file_of_curves_is_refused(tmp_path, row, message):
    (tmp_path / "reference").mkdir()
    (tmp_path / "reference/irf_curves.csv").write_text(f"shock,regime,variable,month,value\n{row}\n")
    with pytest.raises(hankui.InputError, match=message):
        checks_of("figure_a2", sources=tmp_path)


def test_another_calibration_misses():
    checks = checks_of("baseline", settings={"ui.take_up": 0.7, "grid.points": 30})
    assert "share_receiving_ui" in [check["name"] for check in checks if check["verdict"] == "miss"]


def test_a_wrong_wage_rigidity_misses_a_multiplier():
    checks = checks_of("table_a8", settings={"wages.rigidity": 0.9})
    missed = [check["name"] for check in checks if check["verdict"] == "miss"]
    assert missed and all(name.startswith("ui_extension") for name in missed)


@pytest.mark.filterwarnings("ignore::hankui.HankuiWarning")
def test_the_whole_great_recession_gives_the_papers_untargeted_results():
    """Only unemployment is fitted. A draft's short horizon costs the price level about 0.2 points."""
    run = hankui.recession("great_recession", settings={"solver.draft": True}, store=False)
    assert (run.months[0], run.months[-1]) == ("2008-05", "2014-12")
    without = run.summary["summary"]["no_extensions"]
    assert without["largest_gap_month"] == "2011-01"
    assert (without["largest_gap_pp"], without["mean_gap_pp"]) == pytest.approx((0.36, 0.12), abs=0.015)
    fitted = run.to_frame()
    assert str(fitted["baseline.nominal_rate_pp"].round(6).idxmin()) == "2008-11"
    assert fitted["baseline.expected_months_at_bound"].max() == pytest.approx(13, abs=1)
    assert fitted["baseline.price_level_pct"].iloc[-1] == pytest.approx(-2.9, abs=0.25)
