"""Telling a class list from other files, and names from ids, when the list has no header."""

import json
from pathlib import Path

import pytest
from support import refused_with

from basic_port.lab.roster import parse_class_list


def students_in(text, column=None):
    return [each[:2] for each in parse_class_list(text.encode(), column).students.values()]


@pytest.mark.parametrize(
    "text",
    [
        "Población por trimestre\n;Total\n2012T2;6.021,00\n2012T3;6.113,50\n2012T4;6.007,25",
        "2019,467\n2020,431\n2021,502",
        "Jan,12\nFeb,15\nMar,11",
        "Andalucía;8472;8500\nAragón;1326;1341\nAsturias;1011;1004",
        "Persona jurídica;2007M01;2,3\nPersona física;2007M02;2,4",
        "1959 360 342 406\n1960 417 391 419",
        "12.5\n13.25\n11.75",
    ],
)
def test_a_table_of_figures_is_not_a_class_list(text):
    with refused_with("does not look like a class list"):
        students_in(text)


def test_naming_the_column_of_ids_overrules_that():
    assert students_in("1,20231\n2,20232", "2") == [("20231", "1"), ("20232", "2")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "García López, Ana\nRuiz, Luis",
            [("garcia-lopez-ana", "García López, Ana"), ("ruiz-luis", "Ruiz, Luis")],
        ),
        ("Gil, Ana\nRuiz, Luis", [("gil-ana", "Gil, Ana"), ("ruiz-luis", "Ruiz, Luis")]),
        ("Gil, Ana\nGil, Luis", [("gil-ana", "Gil, Ana"), ("gil-luis", "Gil, Luis")]),
        ("GIL PAZ\tANA\nRUIZ\tLUIS", [("gil-paz-ana", "GIL PAZ ANA"), ("ruiz-luis", "RUIZ LUIS")]),
        ("García López, Ana", [("garcia-lopez-ana", "García López, Ana")]),
        # These have ids.
        ("agil,Ana Gil\nlruiz,Luis Ruiz", [("agil", "Ana Gil"), ("lruiz", "Luis Ruiz")]),
        ("Ana,Ana Gil\nLuis,Luis Ruiz", [("Ana", "Ana Gil"), ("Luis", "Luis Ruiz")]),
        ("AGIL,Ana Gil\nLRUIZ,Luis Ruiz", [("AGIL", "Ana Gil"), ("LRUIZ", "Luis Ruiz")]),
        ("2003,Abril Gil\n2004,Julio Ruiz", [("2003", "Abril Gil"), ("2004", "Julio Ruiz")]),
        ("20231\n20232", [("20231", ""), ("20232", "")]),
    ],
)
def test_a_surname_is_not_taken_for_an_id(text, expected):
    assert students_in(text) == expected


def test_a_top_grade_needs_no_gradebook(run):
    run("lab new --students ana,luis --out lab1 --method linear")
    run("lab grade lab1 luis 4.5")
    ran = run("lab check lab1 lab1/teacher/ana --out-of 10 --format json")
    assert ran.status == 0 and ran.json["students"][0]["grade"] == 10
    header, _, luis = Path("lab1/marks/1/gradebook.csv").read_text("utf-8-sig").splitlines()
    assert header.endswith(",grade out of 10") and luis.endswith(",7.5")
    assert "grade out of 10" in run("lab check lab1 lab1/teacher/ana --out-of 10").out
    assert "only with --gradebook" in run("lab check lab1 lab1/teacher/ana --replace").err


def test_the_default_seed_is_pointed_out(run):
    assert "--seed" in run("lab new --students ana --out lab1").out
    assert "--seed" not in run("lab new --students ana --out lab2 --seed 77").out
    assert json.loads(Path("lab1/teacher/lab.json").read_text())["seed"] == 1
