"""Grades go back to the platform, and no grade or column changes unless the teacher asked."""

import csv
import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest

MOODLE = Path(__file__).parent / "moodle"
NURIA, JOSE_2, WEI = "nuria@example.invalid", "jose2@example.invalid", "wei@example.invalid"
CANVAS = (
    "Student,ID,SIS User ID,Section,Quiz (7),Lab (8),Final Score\n"
    "    Points Possible,,,,5,10,(read only)\n"
    '"Gil, Ana",101,s1,A,4,,80\n'
    '"Paz, Eva",102,s2,A,,EX,70\n'
)


def rows_of(path):
    return list(csv.reader(io.StringIO(Path(path).read_text(encoding="utf-8-sig"))))


def upload(run_number=1, lab="lab"):
    return rows_of(f"{lab}/marks/{run_number}/upload.csv")


def grades(run_number):
    return {row[2]: row[4] for row in upload(run_number)[1:]}


def hand_in(*solved, blank=(), lab="lab"):
    """Put perfect sheets, and blank ones, into the folder `in`."""
    shutil.rmtree("in", ignore_errors=True)
    Path("in").mkdir()
    for student_id in solved:
        shutil.copy(f"{lab}/teacher/{student_id}/solution.csv", f"in/{student_id}.csv")
    for student_id in blank:
        shutil.copy(f"{lab}/students/{student_id}/answers.csv", f"in/{student_id}.csv")


def test_a_spanish_moodle_class_goes_from_handouts_to_upload(run):
    run("lab new --out lab --lang es --students", MOODLE / "es-worksheet-1.csv")
    with zipfile.ZipFile("lab/handouts.zip") as handouts, zipfile.ZipFile("in.zip", "w") as handed:
        for folder in {name.split("/")[0] for name in handouts.namelist()}:
            name, number = folder.split("_")[:2]
            if name != "Wei 李":
                solution = f"lab/teacher/Participante{number}/solution.csv"
                handed.write(solution, f"{folder}answers.csv")
    ran = run("lab check lab in.zip --gradebook", MOODLE / "es-worksheet-2.csv")
    assert (ran.status, ran.err) == (0, "")
    expected = rows_of(MOODLE / "es-worksheet-2.csv")
    for row in expected[1:]:
        row[4], row[8] = "" if row[2] == WEI else "10", "2026-12-24 06:07"
    assert upload() == expected
    assert "Permitir la actualización de los registros" in " ".join(ran.out.split())
    page = Path("lab/marks/1/class.html").read_text(encoding="utf-8")
    for shown in (ran.out, page):
        assert "Ana Pérez Gil" in shown and "ana@" not in shown
        assert "jose1@example.invalid" in shown and "1 segundos después" in shown


@pytest.mark.parametrize("name", ["es-blind-worksheet.csv", "es-workflow-worksheet.csv"])
def test_worksheets_with_blind_marking_or_a_workflow_are_filled_in(run, name):
    first = run("lab new --out lab --format json --students", MOODLE / name).json["students"][0]
    hand_in(first["id"])
    assert run("lab check lab in --gradebook", MOODLE / name).err == ""
    header, row, *_ = upload()
    assert row[header.index("Calificación")] == "10"


@pytest.fixture
def marked_once(run):
    """Núria and the second José have been given 0, and the teacher has changed that by hand."""
    run("lab new --out lab --students", MOODLE / "en-worksheet-1.csv")
    hand_in(blank=[NURIA, JOSE_2])
    run("lab check lab in --gradebook", MOODLE / "en-worksheet-2.csv")
    assert (grades(1)[NURIA], grades(1)[JOSE_2]) == ("0", "0")
    return lambda options="": run(
        f"lab check lab in {options} --gradebook", MOODLE / "en-worksheet-3.csv"
    )


@pytest.mark.parametrize("marked_again", [[], [NURIA, JOSE_2]])
def test_a_late_sheet_leaves_grades_that_were_set_by_hand(marked_once, marked_again):
    hand_in(WEI, blank=marked_again)
    ran = marked_once()
    assert [grades(2)[who] for who in (NURIA, JOSE_2, WEI)] == ["50.00", "45.00", "100"]
    assert "Núria" in ran.err and "50.00" in ran.err and JOSE_2 in ran.err


def test_a_changed_sheet_replaces_the_grade_and_says_so(marked_once):
    hand_in(NURIA)
    report = marked_once("--format json").json["upload"]
    assert (grades(2)[NURIA], grades(2)[JOSE_2]) == ("100", "45.00")
    assert (report["column"], report["out_of"]) == ("Grade", 100)
    assert report["replaced"] == [{"id": NURIA, "existing": "50.00", "computed": 100}]
    assert report["kept"] == [{"id": JOSE_2, "existing": "45.00", "computed": 0}]


def test_the_teacher_can_ask_for_the_grades_to_be_replaced(marked_once):
    assert "50.00" in marked_once("--replace").err
    assert (grades(2)[NURIA], grades(2)[JOSE_2]) == ("0", "0")


def test_a_sheet_with_text_for_an_answer_still_counts_as_unchanged(run):
    run("lab new --out lab --students", MOODLE / "en-worksheet-1.csv")
    hand_in(blank=[NURIA])
    sheet = Path("in", f"{NURIA}.csv")
    sheet.write_bytes(sheet.read_bytes().replace(b",\n", b",no idea\n", 1))
    assert "not numbers" in run("lab check lab in").err
    run("lab check lab in --gradebook", MOODLE / "en-worksheet-3.csv")
    assert grades(2)[NURIA] == "50.00"


def test_marks_of_the_last_release_protect_grades_too(run):
    """The lab and its marks were made by that release, and must never be regenerated."""
    shutil.copytree(Path(__file__).parent / "format-2" / "moodle", "lab")
    worksheet = (MOODLE / "es-worksheet-2.csv").read_bytes()
    Path("w.csv").write_bytes(worksheet.replace(b'- ",,', b'- ","7,50",', 1))
    assert "7,50" in run("lab check lab lab/ana.csv --gradebook w.csv").err
    assert upload(2)[1][4] == "7,50"


def test_locked_rows_and_late_sheets_are_mentioned(run):
    run("lab new --out lab --students", MOODLE / "en-worksheet-1.csv")
    hand_in("inaki@example.invalid", WEI)
    ran = run("lab check lab in --format json --gradebook", MOODLE / "en-worksheet-overridden.csv")
    assert "Moodle will ignore" in ran.err and "Iñaki" in ran.err
    assert [(s["late"], s["status"]) for s in ran.json["students"]] == [
        (True, "marked"),
        (False, "marked"),
    ]
    assert "1 sec late" in Path("lab/marks/1/gradebook.csv").read_text(encoding="utf-8")


def test_the_teachers_comments_go_back_unchanged(run):
    run("lab new --out lab --students", MOODLE / "en-worksheet-1.csv")
    comment = "- see step 2\n# Next time\n check the sums "
    worksheet = (MOODLE / "en-worksheet-2.csv").read_bytes()
    Path("w.csv").write_bytes(worksheet.replace(b'AM",\n', f'AM","{comment}"\n'.encode(), 1))
    hand_in(WEI)
    run("lab check lab in --gradebook w.csv")
    assert upload()[1][-1] == comment


@pytest.fixture
def mark_wei(run):
    """Mark Wei's perfect sheet into a grade export. Give the run, and the columns that changed."""

    def mark(lab, export, *options):
        if not Path(lab).exists():
            run(f"lab new --out {lab} --students", MOODLE / "en-grades.ods")
        hand_in(WEI, lab=lab)
        ran = run(f"lab check {lab} in --gradebook", export, *options)
        if ran.status:
            return ran, None
        before, after = rows_of(export), upload(len(list(Path(lab, "marks").iterdir())), lab)
        old = dict(zip(before[0], before[-1]))
        return ran, [name for name, cell in zip(after[0], after[-1]) if old.get(name) != cell]

    return mark


def test_an_export_with_no_maximum_gets_a_warning(mark_wei):
    assert "--out-of" in mark_wei("lab-1", MOODLE / "en-grades.csv")[0].err
    assert mark_wei("lab-1", MOODLE / "en-grades.csv", "--out-of", 100)[0].err == ""


@pytest.mark.parametrize(
    ("lab", "item", "column", "warning"),
    [
        ("lab-1", None, "Tarea:Lab 1 (Real)", "already has a grade of 100"),
        ("practica_2", None, "Tarea:Práctica 2 (Real)", ""),
        ("other", None, "Tarea:Práctica 3 (Real)", ""),
        ("lab-1", "Práctica 2", "Tarea:Práctica 2 (Real)", ""),
        ("lab-1", "Tarea: practica 2", "Tarea:Práctica 2 (Real)", ""),
        ("lab-1", "8", "Tarea:Práctica 2 (Real)", ""),
        ("lab-1", "Práctica 9", "Práctica 9", "matches no column"),
        ("lab-1", "Total del curso", "Total del curso (Real)", "total"),
        ("lab-1", "4", "Institución", "does not look like"),
    ],
)
def test_the_column_is_matched_and_named(mark_wei, lab, item, column, warning):
    options = ["--out-of", 10, *(["--item", item] if item else [])]
    ran, changed = mark_wei(lab, MOODLE / "es-grades.csv", *options)
    assert changed == [column] and column in " ".join(ran.out.split())
    assert warning in ran.err and bool(warning) == bool(ran.err)


@pytest.mark.parametrize("item", ["Nombre", "Dirección de correo", "3"])
def test_grades_never_go_into_a_column_of_names_or_ids(mark_wei, item):
    assert mark_wei("lab", MOODLE / "es-grades.csv", "--item", item)[0].status == 2


def test_a_later_run_fills_the_same_column(mark_wei):
    mark_wei("lab", MOODLE / "es-grades.csv", "--item", "Práctica 2")
    assert mark_wei("lab", MOODLE / "es-grades.csv")[1] == ["Tarea:Práctica 2 (Real)"]


def test_a_worksheet_has_only_one_column_for_grades(run):
    run("lab new --out lab --students", MOODLE / "en-worksheet-1.csv")
    hand_in(WEI)
    ran = run("lab check lab in --item Lab --gradebook", MOODLE / "en-worksheet-2.csv")
    assert "matches no column" in ran.err and (grades(1)[WEI], len(upload()[0])) == ("100", 10)


def test_the_labs_own_column_beats_one_headed_grade(mark_wei):
    Path("e.csv").write_text(f"email,Grade,Lab 1 (Real)\n{WEI},7,\n")
    assert mark_wei("lab1", "e.csv")[1] == ["Lab 1 (Real)"]


def test_a_remembered_column_is_questioned_once_the_lab_has_its_own(mark_wei):
    mark_wei("lab4", MOODLE / "es-grades.csv")
    newer = (MOODLE / "es-grades.csv").read_bytes().replace(b"Lab 1", b"Lab 4")
    Path("e.csv").write_bytes(newer)
    assert "Tarea:Lab 4 (Real)" in mark_wei("lab4", "e.csv")[0].err


def test_canvas_gets_no_other_assignment_and_an_excused_student_stays_excused(run):
    Path("e.csv").write_text(CANVAS)
    run("lab new --students e.csv --out lab")
    hand_in("101", "102")
    Path("in/101.csv").rename("in/gilana_LATE_101_5001_a.csv")
    ran = run("lab check lab in --gradebook e.csv --format json")
    assert upload() == [
        ["Student", "ID", "SIS User ID", "Section", "Lab (8)"],
        ["    Points Possible", "", "", "", "10"],
        ["Gil, Ana", "101", "s1", "A", "10"],
        ["Paz, Eva", "102", "s2", "A", "EX"],
    ]
    assert [student["late"] for student in ran.json["students"]] == [True, False]
    assert json.loads(Path("lab/marks/1/marks.json").read_text())["version"] == 1


def test_a_spanish_lab_that_marks_nothing_says_so_in_spanish(run):
    run("lab new --students ana --out lab --lang es")
    Path("in").mkdir()
    assert "sheet" not in run("lab check lab in").err
