"""Collecting a class's work: the platforms' files, and answer sheets as students hand them in."""

import csv
import io
import json
import os
import re
import zipfile
from pathlib import Path

import class_trip
import openpyxl
import pytest
from students import answers, filled_csv, filled_workbook
from support import needs

from basic_port.lab.designs import LAB_METHODS
from basic_port.lab.roster import read_roster


def lab_record(who):
    """Return a student's record in lab.json."""
    students = json.loads(Path("lab/teacher/lab.json").read_text(encoding="utf-8"))["students"]
    return next(student for student in students if student["id"] == who)


def filled_sheet(who, data_of=None, lines=None):
    """Return a student's CSV, worked from their own data or a classmate's, cut to `lines`."""
    blank = Path("lab/students", who, "answers.csv").read_bytes()
    whole = filled_csv(blank, answers(lab_record(data_of or who)))
    return b"".join(whole.splitlines(True)[:lines])


def workbook(**tabs):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, rows in tabs.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
    book.save(out)
    return out.getvalue()


def rows_of(data, separator=","):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=separator))


@pytest.fixture
def check(run):
    """Return a function that marks files as a zip, and gives the run and each result by id."""

    def check(files, *options):
        with zipfile.ZipFile("in.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
        ran = run("lab check lab in.zip --format json", *options)
        return ran, {s["id"]: s for s in ran.json["students"]} if ran.out else {}

    return check


def gradebook(number=1):
    header, *rows = rows_of(Path(f"lab/marks/{number}/gradebook.csv").read_bytes())
    return {row[0]: dict(zip(header, row)) for row in rows}


@needs("soffice")
@pytest.mark.parametrize(
    ("platform", "method"),
    [("moodle", "traditional"), ("canvas", "winters"), ("classroom", "improved")],
)
def test_a_class_goes_from_export_to_upload_with_no_file_edited(run, tmp_path, platform, method):
    export = class_trip.EXPORTS[platform](4)
    Path("export.csv").write_text(class_trip.as_csv(export), encoding="utf-8")
    assert run(f"lab new --students export.csv --out lab --method {method}").status == 0
    handed = class_trip.download(platform, Path("lab"), tmp_path)
    ran = run("lab check lab --gradebook export.csv --out-of 10", handed)
    assert (ran.status, ran.err) == (0, "")
    before, after = (
        rows_of(Path("export.csv").read_bytes()),
        rows_of(Path("lab/marks/1/upload.csv").read_bytes()),
    )
    if platform == "canvas":  # it would post the old cells of any other column
        kept = [before[0].index(heading) for heading in after[0]]
        assert kept[:-1] == list(range(before[0].index("Section") + 1))
        before = [[row[column] for column in kept] for row in before]
    changes = [
        (a, b)
        for old, new in zip(before, after, strict=True)
        for a, b in zip(old, new, strict=True)
        if a != b
    ]
    assert changes == [("", "10")] * 4
    assert len(zipfile.ZipFile("lab/marks/1/feedback.zip").namelist()) == 4


@needs("soffice")
def test_every_methods_workbook_can_be_worked_and_saved_as_ods(run, tmp_path):
    for method in LAB_METHODS:
        run(f"lab new --students ana --lang es --out lab --method {method}")
        blank = Path("lab/students/ana/answers.xlsx").read_bytes()
        Path(f"{method}.xlsx").write_bytes(filled_workbook(blank, lab_record("ana")))
        Path("lab").rename(method)
    paths = class_trip.calculated([Path(f"{m}.xlsx") for m in LAB_METHODS], tmp_path / "out", "ods")
    for method, path in zip(LAB_METHODS, paths):
        (student,) = run(f"lab check {method} --format json", path).json["students"]
        assert student["score"] == student["out_of"]


def test_handouts_and_feedback_are_named_by_moodles_participant_numbers(run, check):
    Path("e.csv").write_text(class_trip.as_csv(class_trip.moodle_export(2)), encoding="utf-8")
    run("lab new --students e.csv --out lab")
    names = zipfile.ZipFile("lab/handouts.zip").namelist()
    assert {tuple(name.split("_")[1:4]) for name in names} == {
        (number, "assignsubmission", "file") for number in ("700", "701")
    }
    assert not [name for name in names if "solution" in name]
    check(
        {"Participant_701_assignsubmission_file_a.csv": filled_sheet("Participante701", lines=12)},
        "--gradebook",
        "e.csv",
    )
    (reply,) = zipfile.ZipFile("lab/marks/1/feedback.zip").namelist()
    assert reply.split("_")[1] == "701"
    grades = [row[4] for row in rows_of(Path("lab/marks/1/upload.csv").read_bytes())]
    assert grades == ["Calificación", "", "0,77"]


def test_grades_that_are_there_are_never_overwritten_by_a_guess(run, check):
    Path("e.csv").write_text("Student;ID;Section;Quiz (8)\n    Points Possible;;;5\n=a;1;A;4\n")
    run("lab new --students e.csv --out lab")
    ran, _ = check({"a.csv": filled_sheet("1")}, "--gradebook", "e.csv", "--out-of", "20")
    assert "--item" in ran.err
    assert Path("lab/marks/1/upload.csv").read_text().splitlines() == [
        "Student;ID;Section;lab",
        "    Points Possible;;;20",
        "'=a;1;A;20",
    ]
    check({"a.csv": filled_sheet("1")}, "--gradebook", "e.csv", "--item", "quiz", "--replace")
    assert Path("lab/marks/2/upload.csv").read_text().endswith("A;5\n")


@pytest.mark.parametrize(
    "paths",
    [
        ("Z_101_assignsubmission_file/a.csv", "A_102_assignsubmission_file/101.csv"),
        ("Z_101_assignsubmission_file_/a.csv", "A_102_assignsubmission_file_a.csv"),
        ("z_101_5001_a.csv", "a_LATE_102_5002_a-1.csv"),
        ("Zoe Sanz_7_assignsubmission_file/a.csv", "Abel Gil_101_assignsubmission_file/a.csv"),
        ("Zoe Sanz - a.csv", "Gil, Abel - a.csv"),
    ],
)
def test_the_platforms_name_decides_whose_a_file_is(run, check, paths):
    Path("class.csv").write_text("id,name\n101,Zoe Sanz\n102,Abel Gil")
    run("lab new --students class.csv --out lab")
    _, results = check({paths[1]: filled_sheet("101", lines=20), paths[0]: filled_sheet("101")})
    assert (results["101"]["score"], results["101"]["flags"]) == (13, [])
    assert (results["102"]["score"], results["102"]["status"]) == (0, "doubtful")


def test_a_flag_goes_to_the_teacher_with_its_evidence(run, check):
    run("lab new --students ana,luis --out lab")
    _, results = check({"a.csv": filled_sheet("ana", data_of="luis")})
    assert (results["ana"]["score"], len(results["ana"]["flags"])) == (0, 1)
    page = Path("lab/marks/1/class.html").read_text(encoding="utf-8")
    assert "match those of luis" in page and f"{answers(lab_record('luis'))['m1', '4']:.2f}" in page
    own = Path("lab/marks/1/feedback/ana.html").read_text(encoding="utf-8")
    assert not re.search("luis|another|classmate", own)


def test_of_two_sheets_the_newest_counts_or_else_the_fullest(run, check):
    run("lab new --students ana --out lab")
    _, results = check(
        {
            "ana/practica.csv": filled_sheet("ana", lines=12),
            "ana/practica_v2.csv": filled_sheet("ana"),
        }
    )
    assert results["ana"]["score"] == 13 and gradebook()["ana"]["file"].endswith("practica_v2.csv")
    Path("old.csv").write_bytes(filled_sheet("ana"))
    Path("new.csv").write_bytes(filled_sheet("ana", lines=12))
    os.utime("old.csv", (1e9, 1e9))
    (ana,) = run("lab check lab old.csv new.csv --format json").json["students"]
    assert (ana["score"], ana["status"]) == (1, "doubtful")


def csv_bytes(rows, separator=";"):
    return "\n".join(map(separator.join, rows)).encode()


def with_numeric_answers(rows):
    return [rows[0], *([*row[:4], float(row[4].replace(",", "."))] for row in rows[1:])]


WAYS_OF_SAVING = {
    "one column to the right": lambda rows: csv_bytes(
        [rows[0], *([*r[:4], "", r[4]] for r in rows[1:])]
    ),
    "whole rows in column A": lambda rows: csv_bytes(
        [[";".join(r[:4]) + ";", r[4].replace(",", ".")] for r in rows], ","
    ),
    "the same in a workbook": lambda rows: workbook(
        a=[[";".join(r[:4]) + ";", r[4]] for r in with_numeric_answers(rows)]
    ),
    "commas in column A": lambda rows: csv_bytes([[",".join(r[:4]) + ",", r[4]] for r in rows]),
    "a tab of workings": lambda rows: workbook(
        work=[[1, 2], [3, 4]], sheet=with_numeric_answers(rows)
    ),
    "a blank copy first": lambda rows: workbook(
        blank=[r[:4] for r in rows], sheet=with_numeric_answers(rows)
    ),
    "one point among commas": lambda rows: csv_bytes(rows).replace(b",", b".", 1),
    "an apostrophe": lambda rows: csv_bytes(rows).replace(b",", b"'", 1),
}


@pytest.mark.parametrize("way_of_saving", WAYS_OF_SAVING)
def test_sheets_are_read_whatever_the_way_of_saving(run, check, way_of_saving):
    run("lab new --students ana --out lab --lang es")
    ran, results = check({"a": WAYS_OF_SAVING[way_of_saving](rows_of(filled_sheet("ana"), ";"))})
    assert (results["ana"]["score"], ran.err) == (13, "")


def test_the_workbooks_tables_may_be_moved_and_worked_beside(run, check):
    run("lab new --students ana --out lab")
    book, out = openpyxl.load_workbook("lab/students/ana/answers.xlsx"), io.BytesIO()
    tab = book.active
    top = next(cell.row for cell in tab["A"] if cell.value == "[item]")
    for (key, t), value in answers(lab_record("ana")).items():
        if key == "m1":
            tab.cell(top + 1 + int(t), 3, value)
    tab.cell(top + 2, 3, 99)  # where no answer is asked for
    tab.insert_cols(3)
    tab.insert_rows(top + 8)
    tab.cell(top + 9, 3, 7)
    book.save(out)
    steps = check({"a.xlsx": out.getvalue()})[1]["ana"]["steps"]
    assert (steps["m1"], steps["m2"]) == ("right", "blank")


def test_no_bad_file_stops_the_class_and_the_gradebook_tells_them_apart(run, check, tmp_path):
    run("lab new --students 1,2,3,4,5,6,7 --out lab")
    raw = filled_workbook(Path("lab/students/2/answers.xlsx").read_bytes(), lab_record("2"))
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        archive.writestr("mine/a.csv", filled_sheet("6"))
    files = {
        "a_1_9_a.csv": filled_sheet("1"),
        "a_1_8_notes.pdf": b"%PDF",
        "a_1_7_data.csv": b"t,x\n1,2",
        "desktop.ini": b"[x]",
        "b_2_9_a.xlsx": raw,
        "c_3_9_a.csv": bytes(20_000_001),
        "d_4_9_photo.jpg": b"\xff\xd8",
        "../../escaped.csv": filled_sheet("5", data_of="1"),
        "f_6_9_work.zip": inner.getvalue(),
    }
    ran, results = check(files)
    assert (ran.status, list(results)) == (1, ["1", "5", "6"])
    assert ran.err.count("not answer sheets") == 1
    book = gradebook()
    assert [row["status"] for row in book.values()] == [
        *("marked", "unreadable", "unreadable", "unreadable"),
        *("doubtful", "marked", "not handed in"),
    ]
    assert "never been calculated" in book["2"]["likely cause"] and book["2"]["score"] == ""
    assert not list(tmp_path.parent.parent.glob("escaped.csv"))


def test_other_files_beside_a_good_sheet_are_no_failure(run, check):
    run("lab new --students ana --out lab")
    ran, _ = check({"ana/a.csv": filled_sheet("ana"), "ana/b.pdf": b"%PDF", "ana/data.csv": b"t,x"})
    assert (ran.status, len(ran.json["warnings"])) == (0, 1)


def test_a_late_student_and_a_late_sheet_join_the_class(run, check):
    run("lab new --students ana,luis --out lab")
    run("lab check lab lab/teacher/luis")  # a trial, which is not remembered
    check({"a.csv": filled_sheet("ana")})
    assert run("lab add lab --students ana,eva --format json").json["students"] == [
        {"id": "eva", "name": ""}
    ]
    assert {name.split("/")[0] for name in zipfile.ZipFile("lab/handouts-2.zip").namelist()} == {
        "eva"
    }
    assert run("lab add lab --students eva").status == 2
    check({"e.csv": filled_sheet("eva")})
    assert [row["score"] for row in gradebook(3).values()] == ["13", "", "13"]


def test_the_decimal_separator_is_chosen_apart_from_the_language(run):
    run("lab new --students ana --out lab --lang es --decimal point --method winters")
    assert re.search(
        r"decimales\),\d+\.\d\d\n", Path("lab/teacher/ana/solution.csv").read_text(encoding="utf-8")
    )
    assert "α = 0." in Path("lab/students/ana/handout.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "students"),
    [
        (
            "Nombre,Apellido(s),Número de ID,Dirección de correo\n"
            "Ana,Gil,,a@x.es\nEva,Paz,7,e@x.es",
            [("a@x.es", "Ana Gil"), ("e@x.es", "Eva Paz")],
        ),
        (
            "Gil Paz, Ana\nGil Paz, Eva",
            [("gil-paz-ana", "Gil Paz, Ana"), ("gil-paz-eva", "Gil Paz, Eva")],
        ),
        ("Nombre;Apellidos\nAna;Gil\nAna;Gil", [("ana-gil", "Ana Gil"), ("ana-gil-2", "Ana Gil")]),
        ("Gil Ana M.\nGal·la Paz", [("gil-ana-m", "Gil Ana M."), ("gal-la-paz", "Gal·la Paz")]),
        ("Matrícula;Nombre del alumno\n07;Ana Gil", [("07", "Ana Gil")]),
        (
            "Identifier,Full name,Email address\nParticipant 3,Ana Gil,a@x.es",
            [("a@x.es", "Ana Gil")],
        ),
        (class_trip.as_csv(class_trip.canvas_export(1)), [("700", "Pérez, Ana")]),
        (
            "```csv\nID,SECTION,STUDENT\n,,Points Possible\n7,A,Ana\n1,A,Test Student",
            [("7", "Ana")],
        ),
        (class_trip.as_csv(class_trip.classroom_export(1)), [("s0@example.edu", "Pérez Ana")]),
        (workbook(a=[["id", "name"], ["x", "Ana"]], b=[[0, 1], [2, 3], [4, 5]]), [("x", "Ana")]),
    ],
    ids=range(10),
)
def test_ids_and_names_are_read_from_each_kind_of_class_list(tmp_path, text, students):
    (tmp_path / "class.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    assert [student[:2] for student in read_roster(str(tmp_path / "class.csv"))] == students


@pytest.mark.parametrize("ids", ["ana,total,luis", "pedro", "st15", "a@x.es"])
def test_typed_ids_are_taken_as_they_are(ids):
    assert [student.id for student in read_roster(ids)] == ids.split(",")


@pytest.mark.parametrize("method", LAB_METHODS)
def test_the_handout_solution_and_feedback_agree_and_show_no_internal_keys(run, check, method):
    run(f"lab new --students ana --out lab --method {method}")
    key = {
        **dict.fromkeys(["ses", "holt", "winters"], "level_3"),
        **dict.fromkeys(["traditional", "improved", "shiskin", "additive"], "first_c"),
        "correlogram": "gamma",
    }.get(method, "forecast")
    wrong = answers(lab_record("ana"), mistake=lambda k, x: ([1.1, *x[1:]] if k == key else x, x))
    check({"a.csv": filled_csv(Path("lab/students/ana/answers.csv").read_bytes(), wrong)})
    paths = [
        "students/ana/handout.html",
        "teacher/ana/solution.html",
        "marks/1/feedback/ana.html",
        "marks/1/class.html",
    ]
    handout, solution, feedback, _ = pages = [
        Path("lab", p).read_text(encoding="utf-8") for p in paths
    ]
    assert not re.search(
        r"first_|level_|[+×] -\d|\de-0", re.sub(r"(?s)<svg.*</svg>", "", "".join(pages))
    )
    steps = [re.findall(r"<h2>(\d+\. .*)</h2>", page) for page in (handout, solution)]
    assert steps[0] == steps[1]
    worth = handout.count("This step is worth 1 mark.") + sum(
        map(int, re.findall(r"(\d+) in all", handout))
    )
    assert f"score is {worth} marks" in handout and f"Score: {worth - 1} of {worth}" in feedback
    assert ">1.1<" in feedback and re.search(r"\(\d+\) = .*[\d)] [−×] .* = -?\d", feedback)
    assert max(map(int, re.findall(r"\b20\d\d\b", handout.replace("/2000/", ""))), default=0) < 2025


@pytest.mark.skipif(os.name == "nt", reason="the modes are POSIX's")
def test_a_labs_folders_have_the_usual_permissions(run):
    run("lab new --students ana --out lab")
    Path("other").mkdir()
    assert {p.stat().st_mode for p in Path("lab").rglob("*") if p.is_dir()} == {
        Path("other").stat().st_mode
    }
