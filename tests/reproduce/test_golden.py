import subprocess
import sys
from collections import Counter

import pytest
from support import ROOT

from basic_port.annex import subroutines
from basic_port.reproduce import examples, judge


@pytest.mark.parametrize(
    "example", examples() + examples("st16"), ids=lambda example: example.example
)
def test_each_figure_has_its_recorded_status(example):
    verdicts = judge(example).verdicts
    assert [(v.figure.name, v.status) for v in verdicts] == [
        (f.name, f.status) for f in example.figures
    ]


def test_every_figure_is_there_and_each_wrong_print_has_a_cause():
    figures = [figure for example in examples() for figure in example.figures]
    assert len(figures) == 2062
    assert all(bool(f.cause) == (f.status in ("erratum", "unexplained")) for f in figures)
    for f in figures:
        assert f.status != "erratum" or abs(f.right - f.value) > f.unit / 2


def test_the_seasonal_examples_reach_the_last_digit():
    seasonal = examples("st12") + examples("st15") + examples("problem")
    counts = Counter(figure.status for example in seasonal for figure in example.figures)
    assert counts.total() == 786 and counts["match"] + counts["single"] >= 691


@pytest.mark.parametrize(
    ("printed", "status"), [("122,7", "match"), ("122,751", "near"), ("122,76", "wrong")]
)
def test_half_a_unit_is_the_limit(printed, status):
    example = examples("st12")[0]
    figure = example.figures[0]._replace(printed=printed)  # the value is 122.75
    assert judge(example._replace(figures=[figure])).verdicts[0].status == status


def test_a_broken_subroutine_fails_the_command(run, monkeypatch):
    assert run("reproduce st15").status == 0
    monkeypatch.setattr(subroutines, "squared_error", lambda *_: 790.47)
    ran = run("reproduce st15-traditional")
    assert ran.status == 1 and "near, recorded as single" in ran.out


def test_an_erratum_is_shown_with_its_cause(run):
    assert "cut off instead of rounded" in run("reproduce problem-2.3.4").out
    assert run("reproduce nothing").status == 2


def test_the_errata_page_is_current():
    assert (
        subprocess.run([sys.executable, ROOT / "tools/make_errata.py", "--check"]).returncode == 0
    )
