"""The manual's examples, and the version wherever it is written."""

import doctest
import re

import pytest

import shoal


@pytest.mark.filterwarnings("ignore::shoal.ResultWarning")
def test_examples_of_the_python_page(pytestconfig, tmp_path, monkeypatch, command_line):
    monkeypatch.chdir(tmp_path)
    command_line("examples", "invasion", "--out", ".")
    page = (pytestconfig.rootpath / "docs" / "python.md").read_text()
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted) == (0, page.count("\n>>> "))


def test_citation_and_command_have_the_packages_version(pytestconfig, command_line):
    citation = (pytestconfig.rootpath / "CITATION.cff").read_text()
    assert f"\nversion: {shoal.__version__}\n" in citation
    assert command_line("--version").stdout == f"shoal {shoal.__version__}\n"
