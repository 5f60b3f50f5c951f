import io

import numpy as np
import pytest
from rich.console import Console

from hankui.report.formatting import format_cell, rounded
from hankui.report.markdown import markdown_document
from hankui.report.terminal import print_result
from hankui.results import Result, Table


def printed(result, width=100):
    console = Console(file=io.StringIO(), width=width)
    print_result(result, console)
    return console.file.getvalue()


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (0.591849, "0.5918"),
        (np.float64(-47.6), "-47.6"),
        (-0.0, "0"),
        (12345.678, "12,350"),
        (np.int64(123456), "123,456"),
        (2008, "2008"),
        (3.2e-9, "3.20e-09"),
        (float("nan"), "–"),
        (None, "–"),
        (True, "yes"),
    ],
)
def test_cells_are_spelt_for_reading(cell, text):
    assert format_cell(cell) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (-0.02406, "-0.024"),
        (0.006444, "0.0064"),
        (1.1004, "1.10"),
        (0.5, "0.5"),
        (999.7, "1,000"),
        (1200.0, "1,200"),
        (2345678.9, "2,350,000"),
        (0.9996, "1.00"),
    ],
)
def test_headline_numbers_have_two_or_three_digits(number, text):
    assert rounded(number) == text


def test_the_terminal_gives_the_first_sentence_of_each_assumption():
    output = printed(
        Result("t", "a", {}, assumptions={"Finance": "The U.S. Treasury borrows. Taxes rise later."})
    )
    assert "Finance  The U.S. Treasury borrows." in output
    assert "Taxes" not in output


def test_a_setting_in_a_table_keeps_its_digits():
    output = printed(Result("t", "a", {}, tables=[Table("t", ["β"], [[0.99335], [0.99334], [2 / 3]])]))
    assert {"0.99335", "0.99334", "0.6667"} <= set(output.split())


def test_a_small_result_that_was_cut_to_seven_places_is_still_rounded():
    assert "0.04742" in printed(Result("t", "a", {}, tables=[Table("t", ["y"], [[0.047423]])])).split()


def test_markup_is_printed_as_it_was_typed_wherever_it_stands():
    text = "[/x] [red]a :smile:"
    table = Table(text, [text], [[text]], note=text)
    assert printed(Result(text, text, {}, highlights={text: 1.0}, tables=[table])).count(text) == 7


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in printed(Result("a\x1b[2Jb", "c", {}, tables=[Table("t", ["x"], [["\x1b[31m"]])]))


def test_a_narrow_terminal_cuts_nothing_off():
    table = Table("t", ["name", "ours", "published"], [["spending_drop_at_exhaustion", 0.123456, 0.27]])
    output = printed(Result("t", "a", {}, tables=[table]), width=30)
    assert "…" not in output
    assert "0.1235" in output


def test_markdown_keeps_text_in_its_cell():
    table = Table("T", ["name", "value"], [["a|b\n<i>*c*</i> real_rate _d_", 0.25]])
    assert markdown_document("Title", "Opening", [table]).splitlines()[-3:] == [
        "| name | value |",
        "|---|---:|",
        r"| a\|b \<i\>\*c\*\</i\> real_rate \_d\_ | 0.25 |",
    ]
