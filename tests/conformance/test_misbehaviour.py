import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

PROGRAM = [sys.executable, Path(__file__).with_name("misbehaving.py")]
CONFORM = "conform --only 2500 --only 5000 --format json"


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("crash", "status 3: out of cheese"),
        ("flood", "more than the limit"),
        ("twice", "2 times"),
        ("omit", "no answer"),
        ("nan", "NaN"),
    ],
)
def test_one_bad_case_fails_alone(run, fault, reason):
    ran = run(f"{CONFORM} --timeout 60 --", *PROGRAM, fault)
    failed = [case for case in ran.json["cases"] if case["status"] != "passed"]
    assert ran.status == 1 and [case["id"] for case in failed] == ["2500/st15"]
    assert reason in failed[0]["reason"]


def test_a_hang_is_cut_short_and_other_ops_still_run(run):
    cases = {c["id"]: c for c in run(f"{CONFORM} --timeout 2 --", *PROGRAM, "hang").json["cases"]}
    assert "time limit" in cases["2500/st15"]["reason"]
    assert all(case["status"] == "passed" for case in cases.values() if case["op"] == "5000")


@pytest.mark.parametrize(
    ("fault", "remark"), [("noise", "warming up"), ("reversed", "out of order")]
)
def test_noise_and_disorder_are_only_noted(run, fault, remark):
    ran = run(f"{CONFORM} --", *PROGRAM, fault)
    assert ran.status == 0 and remark in ran.json["warnings"][0]


@pytest.mark.parametrize("fault", ["skip", "silent", "status"])
def test_these_do_not_pass(run, fault):
    ran = run(f"{CONFORM} --junit out.xml --", *PROGRAM, fault)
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
