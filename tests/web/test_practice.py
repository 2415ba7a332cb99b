"""Practise, with no browser. The right answers come from the simulated students' own solver."""

import json
import re
from dataclasses import asdict

import pytest
from page_user import JARGON, PageUser
from students import answers

from basic_port.lab.designs import LAB_METHODS
from basic_port.web.practice_work import exercise

SEED = 7


def student_of(method, path="", lang="en"):
    """Return a user whose exercise has a known seed, and that exercise's right answers."""
    user = PageUser(lang=lang)
    record = {"format": 1, "method": method, "seed": SEED}
    (user.folder / f"stored/practice-{method}.json").write_text(json.dumps(record))
    right = answers(asdict(exercise(method, SEED)))
    return user.go(f"#practise/{method}{path}"), {
        f"{key}.{item}": str(value) for (key, item), value in right.items()
    }


def boxes(user):
    return {each["name"]: each["value"] for each in user.elements("input") if "data-paste" in each}


def score(user):
    return int(re.search(r"Score: (\d+)", user.text)[1])


def finish_step(user, right):
    for name in boxes(user):
        user.fill(name, right[name])
    return user


@pytest.mark.parametrize("method", LAB_METHODS)
def test_every_exercise_can_be_finished_and_ends_with_two_questions(method):
    user, right = student_of(method)
    while not user.address.endswith("/result"):
        assert re.search(r'class="reason">\w', user.press("Hint: the idea").html)
        assert finish_step(user, right).notices("good") and not JARGON.search(user.text)
        user.press("Next")
    assert re.search(r"Score: (\d+) of \1\.", user.text) and "another exercise" not in user.text
    user.use("meaning", "0", "0").use("meaning", "1", "2")
    assert len(user.notices("good")) == len(user.notices("error")) == 1


def test_a_box_takes_a_quotient_and_a_usual_mistake_is_named():
    user, right = student_of("traditional")
    user.fill("m1.4", f"{sum(exercise('traditional', SEED).x[:4])}/4")
    assert user.reply["announcement"] == "M(4) is right."
    assert user.fill("m1.5", "1").notices("error") == ["M(5) is not right."]
    assert user.control("m1.5")["inputmode"] == "decimal"
    for _ in range(3):
        finish_step(user, right).press("Next")
    user.fill("start.a", right["average_line.a"]).fill("start.b", right["average_line.b"])
    assert "not shifted" in user.notices("error")[0]


@pytest.mark.parametrize(
    "layout",
    [
        "{m}",
        "{blank_m}",  # the whole column, with the empty cells above the first average
        "M\n{blank_m}",
        "{t_m}",
        "t\tx\tM\n{t_x_m}",
        "{x_m}",
        "{across}",
    ],
)
def test_a_pasted_column_lands_on_its_own_rows(layout):
    user, right = student_of("traditional")
    x = exercise("traditional", SEED).x
    m = [right.get(f"m1.{t}", "").replace(".", ",") for t in range(1, len(x) + 1)]
    t = range(1, len(x) + 1)

    def rows(*columns):
        return "".join("\t".join(map(str, row)) + "\r\n" for row in zip(*columns))

    text = layout.format(
        m=rows(m[3:]),
        blank_m=rows(m),
        t_m=rows(t[3:], m[3:]),
        t_x_m=rows(t, x, m),
        x_m=rows(x, m),
        across="\t".join(m[3:]),
    )
    assert score(user.use("paste", "m1.4", text)) == 1


def test_a_paste_that_does_not_fit_changes_nothing():
    user, _ = student_of("traditional")
    assert "nothing was changed" in user.use("paste", "m1.5", "1\n" * 11).notices("error")[0]
    assert set(boxes(user).values()) == {""}


def test_the_three_columns_of_winters_are_pasted_at_once():
    user, right = student_of("winters")
    rows = [[right[f"{key}_{t}.{t}"] for key in ("level", "slope", "season")] for t in range(1, 9)]
    assert score(user.use("paste", "level_1.1", "\n".join(map("\t".join, rows)))) == 24


def test_hints_come_in_stages_and_only_the_worked_row_costs_the_mark():
    user, right = student_of("traditional")
    assert "holds each season once" not in user.text
    assert "holds each season once" in user.press("Hint: the idea").text
    lit = [
        each["text"]
        for each in user.press("light the inputs").elements("td")
        if "lit" in each.get("class", "")
    ]
    assert lit == list(map(str, exercise("traditional", SEED).x[:4]))
    assert score(finish_step(user, right)) == 1
    user.press("Next").press("Hint").press("Hint").press("Show a worked row")
    assert f"= {float(right['m2.7']):.2f}" in user.text
    assert score(finish_step(user, right)) == 1
    assert score(finish_step(user.press("Next"), right)) == 2


def test_a_worked_row_that_gives_away_an_earlier_answer_costs_that_mark_too():
    user, right = student_of("traditional", "/2")
    user.press("Hint").press("Hint").press("Show a worked row")
    assert score(finish_step(user.press("Previous"), right)) == 0


def test_a_drill_has_other_data_and_the_earlier_steps_done():
    user, _ = student_of("traditional", "/4")
    user.press("Drill this step")
    record = json.loads((user.folder / "stored/drill-traditional-4.json").read_text())
    right = answers(asdict(exercise("traditional", record["seed"])))
    assert f"a′ = {right['average_line', 'a']:.2f}"[:-1] in user.text and record["seed"] != SEED
    user.fill("start.a", str(right["start", "a"])).fill("start.b", str(right["start", "b"]))
    assert user.notices("good")
    assert set(boxes(user.press("The whole exercise")).values()) == {""}


def test_a_new_exercise_asks_first_and_spares_the_other_methods():
    user, right = student_of("traditional")
    finish_step(user, right).go("#practise/ses/1").fill("level_2.2", "5")
    assert boxes(user.press("New exercise").press("Cancel"))["level_2.2"] == "5"
    assert boxes(user.press("New exercise").press("Yes"))["level_2.2"] == ""
    assert score(user.go("#practise/traditional")) == 1


def test_the_answers_that_an_earlier_release_stored_still_open():
    user, right = PageUser(), student_of("traditional")[1]
    fields = {f"traditional.{name}": text for name, text in right.items()}
    fields |= {"lab": "traditional", "seed": str(SEED), "traditional.row.0": "on"}
    (user.folder / "stored/old-practice-form").write_text(json.dumps(fields))
    assert score(user.go("#practise/traditional")) == 13


def test_a_double_click_on_a_free_hint_costs_nothing():
    user, right = student_of("traditional")
    user.press("Hint: the idea")
    (hint,) = [each for each in user.elements("button") if each.get("data-action") == "hint"]
    user.use("hint", value=hint["value"]).use("hint", value=hint["value"])
    assert score(finish_step(user, right)) == 1


def test_a_drill_of_a_step_that_does_not_exist_never_writes_into_the_exercise():
    user, _ = student_of("traditional", "/99/drill")
    assert boxes(user.fill("m1.4", "5").go("#practise/traditional/1"))["m1.4"] == ""


@pytest.mark.parametrize("first", ["#DIV/0!", "26l,25", "#¡VALOR!"])
def test_a_bad_first_answer_is_not_taken_for_a_heading(first):
    user, _ = student_of("traditional")
    user.use("paste", "m1.4", f"{first}\n" + "".join(f"{t}00\n" for t in range(5, 15)))
    assert boxes(user)["m1.4"] == first and boxes(user)["m1.5"] == "500"


def test_answers_with_too_few_decimals_are_not_said_to_be_cut_off():
    user, right = student_of("linear")
    for _ in range(2):
        finish_step(user, right).press("Next")
    for name in ("line.a", "line.b"):
        user.fill(name, f"{float(right[name]):.2f}")
    (complaint,) = user.notices("error")
    assert complaint.startswith("b is not right") and "fewer decimals" in complaint
