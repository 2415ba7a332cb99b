"""The teacher's own statement and scores."""

import csv
import shutil
from pathlib import Path

import pytest

from basic_port import fit
from basic_port.lab.folder import load_lab


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def lab(run):
    """Ana has full marks, Luis handed in a blank sheet, and Eva handed in nothing."""
    run("lab new --students ana,luis,eva --out lab")
    shutil.copy("lab/teacher/ana/solution.csv", "ana.csv")
    shutil.copy("lab/students/luis/answers.csv", "luis.csv")
    Path("export.csv").write_text("id,name,Grade\nana,Ana,\nluis,Luis,\neva,Eva,\n")
    run("lab check lab ana.csv luis.csv")


def uploaded(run, sheets=""):
    """Mark again, put upload.csv in place of the export as the platform would, and return it."""
    ran = run(f"lab check lab {sheets} --gradebook export.csv --out-of 26 --format json")
    shutil.copy(Path(ran.json["folder"], "upload.csv"), "export.csv")
    return [row["Grade"] for row in rows("export.csv")]


@pytest.mark.usefixtures("lab")
def test_a_teachers_score_stands_until_it_is_cleared(run):
    assert uploaded(run) == ["26", "0", ""]
    assert run("lab grade lab luis 6.5").status == run("lab grade lab EVA 10").status == 0
    assert uploaded(run) == uploaded(run, "luis.csv --replace") == ["26", "13", "20"]
    assert [row["score"] for row in rows("lab/marks/4/gradebook.csv")] == ["13", "6.5", "10"]
    assert run("lab grade lab luis --clear").status == 0
    assert uploaded(run) == ["26", "0", "20"]


@pytest.mark.usefixtures("lab")
def test_the_comment_reaches_the_student_as_text(run):
    run("lab grade lab eva 10 --comment", "<b>On paper</b> & fine")
    run("lab check lab ana.csv")
    page = Path("lab/marks/2/feedback/eva.html").read_text(encoding="utf-8")
    assert "10 of 13" in page and "&lt;b&gt;On paper&lt;/b&gt; &amp; fine" in page


@pytest.mark.usefixtures("lab")
@pytest.mark.parametrize(
    "arguments", ["ana 14", "ana -1", "ana nan", "an 3", "ana", "ana 3 --clear", "ana --clear"]
)
def test_a_bad_score_is_refused_and_not_stored(run, arguments):
    assert run(f"lab grade lab {arguments}").status == 2
    assert not Path("lab/teacher/grades.json").exists()


@pytest.mark.usefixtures("lab")
@pytest.mark.parametrize(
    "content", ["", '{"version": 2, "students": []}', '{"version": 1, "students": [{"id": "ana"}]}']
)
def test_damaged_scores_stop_the_marking(run, content):
    Path("lab/teacher/grades.json").write_text(content)
    assert run("lab check lab ana.csv").status == 2


def test_the_statement_replaces_the_story_for_late_students_too(run):
    Path("s.txt").write_bytes("Año <i>1</i> {x}\r\n\r\nSecond.".encode("cp1252"))
    run("lab new --students ana --out lab --statement s.txt")
    run("lab add lab --students luis")
    for student in ("ana", "luis"):
        page = Path(f"lab/students/{student}/handout.html").read_text(encoding="utf-8")
        assert (
            "<p>Año &lt;i&gt;1&lt;/i&gt; {x}</p>\n<p>Second.</p>" in page
            and "wholesaler" not in page
        )


@pytest.mark.parametrize(
    "content", [b"", b"%PDF-1.4 text", b"PK\x03\x04word", b"a" * 60_000], ids=len
)
def test_a_statement_that_is_not_short_plain_text_is_refused(run, content):
    Path("s.txt").write_bytes(content)
    assert run("lab new --students ana --out lab --statement s.txt").status == 2
    assert not Path("lab").exists()


def test_a_guessed_choice_earns_nothing(run):
    run("lab new --students ana --out lab --method correlogram")
    header, *_, choice = (
        Path("lab/teacher/ana/solution.csv").read_text(encoding="utf-8").splitlines()
    )
    Path("ana.csv").write_text(f"{header}\n{choice}\n", encoding="utf-8")
    assert run("lab check lab ana.csv --format json").json["students"][0]["score"] == 0


def test_the_logistic_lab_ends_at_the_methods_first_starting_values(run):
    run("lab new --students ana --out lab --method logistic")
    assignment = load_lab(Path("lab")).example
    columns = {
        c.key: c.values for step in fit(assignment.x, "logistic").steps for c in step.columns
    }
    assert assignment.solution["curve"] == pytest.approx(
        [columns["start_a"][0], columns["start_b"][0]]
    )


@pytest.mark.usefixtures("lab")
def test_a_comment_alone_leaves_whichever_score_counted(run):
    run("lab grade lab luis 6.5")
    for student in ("ana", "luis", "eva"):
        assert run(f"lab grade lab {student} --comment Hello").status == 0
    assert uploaded(run) == ["26", "13", ""]
    assert "Hello" in Path("lab/marks/2/feedback/eva.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("lab")
def test_a_column_with_higher_grades_than_the_top_grade_is_questioned(run):
    Path("export.csv").write_text("id,name,Grade\nana,Ana,\nluis,Luis,\neva,Eva,85\n")
    assert "a grade of 85" in run("lab check lab --gradebook export.csv --out-of 10").err
    assert "a grade of 85" not in run("lab check lab --gradebook export.csv --out-of 100").err
