"""The manual points only to things that exist, and leaves out no command."""

import re
from pathlib import Path

import pytest
import typer

from hankui.cli.main import app
from hankui.runner.commands import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
SOURCES = [
    f"/{path.relative_to(ROOT).as_posix()}"
    for folder in ("hankui", "tests", "benchmarks", "configs", "docs", "examples", ".ci")
    for path in (ROOT / folder).rglob("*")
]
# What docs/extending.md tells its reader to create.
EXAMPLES = {"experiments/hank/rank.py", "cli/rank.py", "configs/flows.yaml"}
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    return target.exists() and (not anchor or anchor in anchors(target))


def commands_under(group, words="hankui"):
    context = typer.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield f"{words} {name}", command
        if hasattr(command, "list_commands"):
            yield from commands_under(command, f"{words} {name}")


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    assert [link for link in links if not leads_somewhere(page, link)] == []


@each_page
def test_named_source_files_and_tests_exist(page):
    text = prose(page)
    files = set(re.findall(r"[`\s]([\w/]+\.py|configs/[\w/]+\.yaml)\b", text)) - EXAMPLES
    assert [file for file in files if not any(source.endswith(f"/{file}") for source in SOURCES)] == []
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []


def test_every_command_and_flag_is_in_the_manual():
    commands = dict(commands_under(typer.main.get_command(app)))
    listed, manual = prose(ROOT / "docs/commands.md"), "".join(page.read_text("utf-8") for page in PAGES)
    assert [words for words in commands if words.count(" ") == 1 and f"`{words}" not in listed] == []
    flags = {option.opts[0] for command in commands.values() for option in command.params}
    assert [flag for flag in flags if flag.startswith("--") and not re.search(rf"{flag}\b", manual)] == []
    functions = prose(ROOT / "docs/python.md")
    assert [name for name in COMMANDS if f"| `{name}(" not in functions] == []
