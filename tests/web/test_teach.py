"""Teach, with no browser. The sheets are filled in by the simulated students' own solver."""

import csv
import io
import json
import re
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from page_user import JARGON, PageUser
from students import answers, filled_csv
from support import ROOT

from basic_port.lab.designs import LAB_METHODS

WORKSHEET = ROOT / "tests/lab/moodle/es-worksheet-1.csv"
MARKUP = "<i>x</i>"


def new_lab(names="Ana Gil\nLuis Ruiz", user=None, **design):
    """Make a lab in the page, and return the user at its step Hand out."""
    user = (user or PageUser()).go("#teach")
    user = user.drop("list", names) if isinstance(names, Path) else user.fill("names", names)
    user.press("Next: design")
    for name, text in {"method": "linear", **design}.items():
        user.fill(name, text)
    return user.press("Make the lab")


def unpacked_lab(user):
    """Download the teacher's file, unpack it here, and return its folder and its students."""
    archive = zipfile.ZipFile(io.BytesIO(user.use("save").download))
    archive.extractall()
    folder = Path(archive.namelist()[0].partition("/")[0])
    return folder, json.loads((folder / "teacher/lab.json").read_text())["students"]


def hand_in(folder, student, name=None, **changes):
    """Write a student's sheet, with some steps' answers raised, and return its path."""
    own = {key: value + changes.get(key[0], 0) for key, value in answers(student).items()}
    blank = (folder / "students" / student["id"] / "answers.csv").read_bytes()
    path = Path(name or f"{student['id']}.csv")
    path.write_bytes(
        sheet if isinstance(sheet := filled_csv(blank, own), bytes) else sheet.encode()
    )
    return path


def restarted(user):
    """Lose all but the stored files, as a reload of the page does."""
    shutil.rmtree(user.folder / "labs", ignore_errors=True)
    return user.reload()


def row_of(user, name):
    return next(each["text"] for each in user.elements("tr") if each["text"].startswith(name))


def grades_in(upload):
    return {row[0]: row[4] for row in list(csv.reader(io.StringIO(upload.decode("utf-8-sig"))))[1:]}


def test_the_sample_class_shows_every_kind_of_result_and_a_doubt_is_settled_beside_its_evidence():
    user = PageUser("#teach").press("Try a sample class")
    assert row_of(user, "Ana").startswith("Ana (ana) 10 13 marked")
    assert "9.23 12 marked" in row_of(user, "Diego") and "not handed in" in row_of(user, "Fermín")
    assert re.search("✗ ↪.* step 3: the averages are numbered", row_of(user, "Carla")), row_of(
        user, "Carla"
    )
    assert "Hardest steps" in user.text and not JARGON.search(user.text)
    user.press("Elena")
    assert "match those of Ana" in user.text and "right for their own data" in user.text
    assert "Grade: 5 out of 10" in user.fill("score", "6,5").fill("comment", MARKUP).text
    assert MARKUP in user.text and MARKUP not in user.html
    assert "doubtful" not in row_of(restarted(user).press("The whole class"), "Elena")
    user.press("Elena").press("Remove my score").press("Yes")
    assert "doubtful" in row_of(user.press("The whole class"), "Elena")
    assert not list(user.folder.glob("stored/unsaved-*"))


@pytest.mark.parametrize("method", LAB_METHODS)
def test_every_lab_is_previewed_made_and_marked(run, method):
    user = new_lab("Ana Gil", method=method, out_of="10")
    folder, (student,) = unpacked_lab(user)
    user.press("Mark").drop("answers", hand_in(folder, student))
    assert row_of(user, "Ana Gil").startswith("Ana Gil 10 ") and not JARGON.search(user.text)
    assert not JARGON.search(user.press("Ana Gil").text)


def test_the_pages_files_and_the_command_lines_are_interchangeable(run):
    user = new_lab(WORKSHEET, name="Práctica 1", statement="Ventas de pan", seed="4242")
    folder, students = unpacked_lab(user)
    assert user.reply["downloads"] == ["Práctica 1 - TEACHER ONLY, do not share.zip"]
    Path("story.txt").write_text("Ventas de pan")
    run(
        "lab new --method linear --seed 4242 --statement story.txt --out mine --students", WORKSHEET
    )
    for name in ("teacher/lab.json", f"students/{students[0]['id']}/handout.html"):
        assert (folder / name).read_bytes() == Path("mine", name).read_bytes()

    sheets = [hand_in(folder, students[0]), hand_in(folder, students[1], sse=50)]
    user.press("Mark").drop("answers", sheets[0]).drop("answers", WORKSHEET, sheets[1])
    run("lab check mine", *sheets, "--gradebook", WORKSHEET)
    assert user.press("upload.csv").download == Path("mine/marks/1/upload.csv").read_bytes()
    assert sorted(grades_in(user.download).values())[-2:] == ["10", "8,33"]

    user.press(students[2]["id"]).fill("score", "3")
    folder, _ = unpacked_lab(user)
    again = run("lab check --format json", folder).json["students"]
    assert sorted(each["score"] for each in again) == [3, 5, 6]
    shutil.make_archive("mine", "zip", ".", "mine")
    assert " 5 marked" in row_of(PageUser("#teach").drop("lab", "mine.zip"), students[1]["name"])


def test_a_grade_changed_on_the_platform_is_kept_when_late_sheets_come(run):
    user = new_lab(WORKSHEET)
    folder, (first, second, *_) = unpacked_lab(user)
    user.press("Mark").drop("answers", WORKSHEET, hand_in(folder, first)).press("upload.csv")
    Path("newer.csv").write_bytes(user.download.replace(b',10,"10,00"', b',7,"10,00"'))
    # The platform's next download has the old sheet again, with the late one.
    restarted(user).drop("answers", hand_in(folder, first), hand_in(folder, second), "newer.csv")
    grades = grades_in(user.press("upload.csv").download)
    assert (grades[first["id"]], grades[second["id"]]) == ("7", "10")
    assert "is kept" in " ".join(user.notices("warning")) and not JARGON.search(user.text)
    assert grades_in(user.fill("replace", "on").press("upload.csv").download)[first["id"]] == "10"


def test_each_lab_has_its_own_data_and_is_kept_until_it_is_removed(run):
    user = new_lab()
    assert "Not saved" in user.text and list(user.folder.glob("stored/unsaved-*"))
    _, first = unpacked_lab(restarted(user))
    assert "Not saved" not in user.text and not list(user.folder.glob("stored/unsaved-*"))
    folder, second = unpacked_lab(new_lab(user=user))
    assert folder.name == "Lab 2" and first[0]["x"] != second[0]["x"]
    assert "not a backup" in user.go("#teach").text
    for _ in range(2):
        user.press("Remove").press("Yes, remove it")
    assert list((user.folder / "stored").iterdir()) == []


def test_a_file_can_be_taken_out_and_sheets_of_one_name_are_told_apart(run):
    user = new_lab()
    folder, students = unpacked_lab(user)
    user.press("Mark")
    for student in students:
        user.drop("answers", hand_in(folder, student, "answers.csv"))
    assert "marked: 2" in user.text
    user.lang = "es"
    assert "Calificación media" in user.reload().text
    user.lang = "en"
    assert "marked: 1" in user.reload().press("Remove").press("Yes, take it out").text


def test_the_teachers_own_file_is_never_marked_as_the_students_work(run):
    user = new_lab()
    Path("mine.zip").write_bytes(user.use("save").download)
    assert "teacher's file" in user.press("Mark").drop("answers", "mine.zip").notices("error")[0]
    assert "Mean grade" not in user.text


def test_late_students_get_handouts_of_their_own_and_all_can_be_printed(run):
    user = new_lab().press("1. Class").fill("names", "Ana Gil\nLuis Ruiz\nEva Soto")
    assert "Added: Eva Soto" in user.press("Add those who are new").notices("plain")[0]
    late = zipfile.ZipFile(
        io.BytesIO(restarted(user).press("Hand out").press("added later (1)").download)
    )
    assert {name.partition("/")[0] for name in late.namelist()} == {"Eva Soto"}
    assert user.press("to print").download.decode().count("Student: ") == 3


def test_names_and_the_statement_stay_text(run):
    user = PageUser("#teach").fill("names", f"id;name\nana;{MARKUP}")
    seen = [
        user.html,
        user.press("Next: design").fill("statement", MARKUP).fill("name", MARKUP).html,
    ]
    assert user.text.count(MARKUP) >= 2  # in the preview
    user.press("Make the lab")
    seen += [user.press(words).html for words in ("1. Class", "2. Design", "4. Mark", MARKUP)]
    seen.append(user.use("print").download.decode())
    assert all("&lt;i&gt;x" in html and MARKUP not in html for html in seen)


def test_a_table_of_figures_is_refused_as_a_class_list_in_plain_words():
    user = PageUser("#teach").fill("names", "2019\t467\n2020\t431")
    assert "does not look like a class list" in user.notices("error")[0] and "--" not in user.text
    assert user.press("Use another list").control("names")


def test_the_quiz_is_the_command_lines(run):
    user = (
        PageUser("#teach/new/design").fill("method", "ses").fill("seed", "5").fill("variants", "2")
    )
    run("lab quiz --method ses --seed 5 --variants 2 --out quiz.xml")
    assert user.press("Download the question bank").download.decode() == Path("quiz.xml").read_text(
        "utf-8"
    )
    assert len(ElementTree.fromstring(user.download)) == 3


@pytest.mark.parametrize("version", ["format-1", "format-2"])
def test_a_lab_of_an_earlier_release_opens(run, version):
    record = next((ROOT / "tests/lab" / version).rglob("lab.json"))
    shutil.make_archive("old", "zip", record.parent.parent)
    user = PageUser("#teach").drop("lab", "old.zip")
    assert user.notices("error") == [] and "Each student, step by step" in user.text


@pytest.mark.parametrize(
    "names", [[], ["teacher/lab.json", "../out.txt"], ["a/teacher/lab.json", "a/teacher"]]
)
def test_a_zip_that_is_not_a_lab_is_an_error_and_nothing_is_kept(run, names):
    with zipfile.ZipFile("lab.zip", "w") as archive:
        for name in names:
            archive.writestr(name, "{}")
    user = PageUser("#teach").drop("lab", "lab.zip")
    assert "lab.zip" in user.notices("error")[0] and list((user.folder / "stored").iterdir()) == []


def test_a_comment_alone_does_not_fix_the_score(run):
    user = new_lab()
    folder, (ana, _) = unpacked_lab(user)
    user.press("Mark").press("Ana Gil").fill("comment", "Hand in the workbook.")
    assert "not handed in" in row_of(user.press("The whole class"), "Ana Gil")
    user.drop("answers", hand_in(folder, ana))
    assert row_of(user, "Ana Gil").startswith("Ana Gil 6 6 marked")
    feedback = zipfile.ZipFile(io.BytesIO(user.press("Feedback for").download))
    assert b"Hand in the workbook." in feedback.read("Ana Gil.html")


def test_the_teacher_is_warned_when_a_sheet_earns_more_than_their_own_score(run):
    user = new_lab()
    folder, (ana, _) = unpacked_lab(user)
    user.press("Mark").press("Ana Gil").fill("score", "4").press("The whole class")
    assert user.notices("warning") == []
    (warning,) = user.drop("answers", hand_in(folder, ana)).notices("warning")
    assert "Ana Gil" in warning and "4" in warning and "6" in warning


def test_every_change_to_the_marks_asks_for_the_teachers_file_again(run):
    user = new_lab()
    folder, students = unpacked_lab(user)
    user.press("Mark").drop("answers", *(hand_in(folder, each) for each in students))
    assert "Not saved" in user.text
    assert "Not saved" in user.use("save").fill("out_of", "20").text
    assert "Not saved" in user.use("save").press("Remove").press("Yes, take it out").text
    assert "Not saved" not in user.use("save").press("Table of all the marks").text


def test_a_newer_gradebook_says_what_became_of_the_earlier_files(run):
    user = new_lab(WORKSHEET)
    folder, (first, *_) = unpacked_lab(user)
    user.press("Mark").drop("answers", WORKSHEET, hand_in(folder, first)).press("upload.csv")
    assert "earlier round" not in user.text
    assert "earlier round" in user.drop("answers", WORKSHEET).text
    assert user.go("#teach").press("Lab 1").address.endswith("/mark")


def test_there_is_one_sample_class_however_often_it_is_tried():
    user = PageUser("#teach").press("Try a sample class").go("#teach").press("Try a sample class")
    assert user.go("#teach").text.count("Sample class") == 1
