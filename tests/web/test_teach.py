"""Teach, with no browser."""

import zipfile
from pathlib import Path

import pytest
from page_user import PageUser


def test_late_students_and_late_sheets_are_added_to_a_lab(run):
    Path("a.txt").write_text("Ana Gil\nLuis Ruiz\n")
    Path("b.txt").write_text("Ana Gil\nLuis Ruiz\nEva Soto\n")
    user = PageUser("#teach").drop("roster", "a.txt").press("Make the assignments")
    Path("one.zip").write_bytes(user.press("lab1.zip").download)
    user.drop("roster", "b.txt").drop("earlier", "one.zip").press("Make the assignments")
    Path("lab.zip").write_bytes(user.press("lab1.zip").download)
    zipfile.ZipFile("lab.zip").extractall()
    for solution in Path("lab1/teacher").glob("*/solution.csv"):
        user.drop("lab", "lab.zip").drop("sheets", solution).press("Mark the class")
        Path("lab.zip").write_bytes(user.press("lab1-marked.zip").download)
    assert user.press("gradebook.csv").download.decode().count(",13,13,marked") == 3


@pytest.mark.parametrize(
    "names", [[], ["teacher/lab.json", "../out.txt"], ["a/teacher/lab.json", "a/teacher"]]
)
def test_a_zip_that_is_not_a_lab_is_an_error(run, names):
    with zipfile.ZipFile("lab.zip", "w") as archive:
        for name in names:
            archive.writestr(name, "{}")
    user = PageUser("#teach").drop("lab", "lab.zip").drop("sheets", "lab.zip")
    assert user.press("Mark the class").notices("error")
