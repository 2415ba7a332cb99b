"""How the kit copes with an adapter that crashes, hangs, skips cases or writes malformed lines."""

import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

PROGRAM = [sys.executable, Path(__file__).with_name("misbehaving.py")]
CONFORM = "conform --only 2500 --only 5000 --format json"


@pytest.mark.parametrize(
    ("bug", "reason"),
    [
        ("crash", "status 3: out of cheese"),
        ("flood", "more than the limit"),
        ("twice", "2 times"),
        ("omit", "no answer"),
        ("nan", "NaN"),
    ],
)
def test_one_bad_case_fails_alone(run, bug, reason):
    ran = run(f"{CONFORM} --timeout 60 --", *PROGRAM, bug)
    failed = [case for case in ran.json["cases"] if case["status"] != "passed"]
    assert ran.status == 1 and [case["id"] for case in failed] == ["2500/st15"]
    assert reason in failed[0]["reason"]


def test_a_hang_is_cut_short_and_other_ops_still_run(run):
    seconds = 8 if sys.platform == "win32" else 2  # on a busy machine, wine is slow to start Python
    ran = run(f"{CONFORM} --timeout {seconds} --", *PROGRAM, "hang")
    cases = {case["id"]: case for case in ran.json["cases"]}
    assert "time limit" in cases["2500/st15"]["reason"]
    assert all(case["status"] == "passed" for case in cases.values() if case["op"] == "5000")


@pytest.mark.parametrize(("bug", "note"), [("noise", "warming up"), ("reversed", "out of order")])
def test_stray_lines_and_answers_out_of_order_are_only_noted(run, bug, note):
    ran = run(f"{CONFORM} --", *PROGRAM, bug)
    assert ran.status == 0 and note in ran.json["warnings"][0]


@pytest.mark.parametrize("bug", ["skip", "silent", "status"])
def test_a_run_with_no_answers_or_a_bad_exit_status_fails(run, bug):
    ran = run(f"{CONFORM} --junit out.xml --", *PROGRAM, bug)
    assert ran.status == 1 and ran.json["problem"]
    assert ElementTree.parse("out.xml").findall("testcase/failure")


def test_stored_answers_cannot_pass_fresh_cases(run):
    assert run(f"{CONFORM} --", *PROGRAM, "none").status == 0
    ran = run("conform --random 1 --", *PROGRAM, "none")
    assert ran.status == 1 and "First divergence: 1000" in ran.out


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="looks in /proc")
def test_no_process_is_left_behind(run):
    run(f"{CONFORM} --", *PROGRAM, "child")
    stat = Path("/proc", Path("child.pid").read_text(), "stat")
    time.sleep(0.2)  # the signal takes a moment
    assert not stat.exists() or ") Z" in stat.read_text()


def test_no_shell_is_used(run):
    ran = run("conform --", "echo hi > made.txt")
    assert ran.status == 2 and "cannot run" in ran.err and not Path("made.txt").exists()


@pytest.mark.parametrize(("bug", "reason"), [("partly", "other cases"), ("false", '"skip": true')])
def test_one_case_of_an_operation_cannot_be_skipped(run, bug, reason):
    ran = run(f"{CONFORM} --junit out.xml --", *PROGRAM, bug)
    assert (ran.status, ran.json["first_divergence"], ran.json["skipped"]) == (1, "2500", 0)
    suite = ElementTree.parse("out.xml").getroot()
    assert reason in suite.find("testcase/failure").text
    assert suite.get("errors") == "0" and float(suite.get("time")) > 0


def test_the_verdict_says_what_was_tested_and_require_forbids_skipping(run):
    line = "conform --only 2500 --only 5000"
    ran = run(f"{line} --", *PROGRAM, "whole-op")
    assert ran.status == 0 and ran.out.startswith("It conforms in 1 of 2 operations")
    assert "Tested: 2500.\nNot tested: 5000." in ran.out
    for required, status in [("2500", 0), ("2500 5000", 1), ("all", 1), ("1000", 2), ("x", 2)]:
        assert run(f"{line} --require {required} --", *PROGRAM, "whole-op").status == status


@pytest.mark.parametrize(
    ("bug", "token"),
    [
        ("basic", "'.83' is not JSON"),
        ("fortran", "'1.5D-10' is not JSON"),
        ("c", "'-nan' is not JSON"),
        ("comma", "',}' is not JSON"),
        ("prompt", "column 1: '?'"),
        ("indented", "one line"),
        ("quotes", "column 2: ''id''"),
        ("utf-16", "UTF-16"),
    ],
)
def test_what_is_not_json_is_not_blamed_on_the_arithmetic(run, bug, token):
    ran = run(f"{CONFORM} --", *PROGRAM, bug)
    assert (ran.status, ran.json["first_divergence"]) == (1, None)
    assert "line 1, column" in ran.json["problem"] and token in ran.json["problem"]


def test_standard_error_is_shown_where_answers_are_missing(run):
    report = run(f"{CONFORM} --", *PROGRAM, "mute").json
    assert "cannot open data.txt" in report["problem"] and report["first_divergence"] is None


@pytest.mark.parametrize("bug", ["%g", "%f"])
def test_short_numbers_are_not_taken_for_single_precision(run, bug):
    assert "too few digits" in run(f"{CONFORM} --", *PROGRAM, bug).json["divergence"]["slip"]


def test_one_case_can_be_chosen(run):
    report = run("conform --only 2500/st15 --format json --", *PROGRAM, "nan").json
    assert [case["id"] for case in report["cases"]] == ["2500/st15"]
    assert "no case 2500/st99" in run("conform --only 2500/st99 --", *PROGRAM, "nan").err
