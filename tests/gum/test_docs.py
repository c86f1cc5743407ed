"""The manual's examples are run, and what they show is what the command prints."""

import re
from pathlib import Path

import pytest

from labcal.cli import main

ROOT = Path(__file__).parents[2]
PAGES = {name: (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("calculation.md", "budget-document.md")}
EXAMPLE = re.compile(r"```yaml\n([^`]*)```\n\n```console\n\$ labcal calc (\w+) (\S+)\n([^`]*)```")
EXAMPLES = [example for page in PAGES.values() for example in EXAMPLE.findall(page)]


@pytest.mark.parametrize(("document", "kind", "name", "shown"), EXAMPLES, ids=[example[2] for example in EXAMPLES])
def test_an_example_prints_what_the_manual_shows(document, kind, name, shown, tmp_path, capsys):
    (tmp_path / name).write_text(document, encoding="utf-8")
    assert main(["calc", kind, str(tmp_path / name)]) == 0
    assert shown.strip("…\n")
    assert re.fullmatch(".*".join(map(re.escape, shown.split("…\n"))), capsys.readouterr().out, re.DOTALL)


def test_no_example_escapes_being_run():
    assert len(EXAMPLES) == sum(page.count("```yaml") for page in PAGES.values())


def test_the_manual_lists_exactly_the_warnings_that_can_be_given():
    source = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "labcal" / "gum").rglob("*.py"))
    given = set(re.findall(r'\bwarning\(\s*"([a-z-]+)"', source))
    page = (ROOT / "docs" / "messages.md").read_text(encoding="utf-8")
    table = page.partition("## The calculation")[2].partition("\n## ")[0]
    assert set(re.findall(r"^\| `([a-z-]+)`", table, re.MULTILINE)) == given
