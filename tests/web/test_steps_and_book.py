"""Step by step and the book, with no browser."""

import json
import re

import pytest
from page_user import JARGON, PageUser, text_of
from support import ROOT, ST12

from basic_port.annex import SUBROUTINES
from basic_port.methods.registry import METHODS, Family
from basic_port.reproduce.contents import passages
from basic_port.web.steps_screen import SUBROUTINE_INDEX


def calculation(user):
    return text_of(re.search(r'(?s)<section class="calculation.*?</section>', user.html)[0])


def lit_numbers(user):
    return [each["text"] for each in user.elements("button") if each.get("class") == "lit"]


def test_subroutine_2000_shows_the_line_moving_by_11_b():
    user = PageUser("#steps/st15/traditional").press("Next").press("Next")
    assert "subroutine 2000" in user.text and "11 steps earlier" in user.text
    assert "11·b = 43.81" in user.text and 'class="rising"' in user.html
    # The book prints 35,99441, 3,982357 and 79,80034.
    assert "a = 35.99441 + 11 × 3.982357 = 79.80034" in calculation(user)
    assert "def line_from_second_averages" in user.html
    assert "subroutine 1200" in user.press("Previous").text


def test_a_number_lights_the_cells_that_it_reads_and_leads_back_to_its_own_step():
    user = PageUser("#steps/st12/traditional").press("135.75")
    assert lit_numbers(user) == ["108", "156", "84", "195"]
    user.press("Next").press("135.75")  # now it is an input of the second averages
    assert "M(5)" in calculation(user.press("It was calculated in step 1"))
    assert user.address.startswith("#steps/st12/traditional/1")


def test_the_switch_of_precision_changes_the_sse_and_is_kept_from_step_to_step():
    user = PageUser("#steps/st15/traditional/7")
    assert calculation(user.press("Next")).count("790.4745") == 1
    assert "790.4726" in calculation(user.press("Previous").press("Double").press("Next"))


def test_the_index_leads_to_each_of_the_twelve_subroutines():
    assert set(SUBROUTINE_INDEX) == set(SUBROUTINES)
    for number in SUBROUTINES:
        assert f"the book's subroutine {number}" in PageUser("#steps").press(str(number)).text


def test_the_sse_falls_as_6000_and_7000_take_turns():
    html = PageUser("#steps/st15/improved/5").html
    sses = [float(each) for each in re.findall(r'"SSE: ([\d.]+)"', html)]
    assert len(sses) > 3 and sses == sorted(sses, reverse=True)
    assert sses[2] == pytest.approx(755.317, abs=0.002)  # the book's SSE, after three calls


@pytest.mark.parametrize("method", METHODS)
def test_every_step_of_every_method_has_a_reason_a_chart_and_numbers_that_answer(method):
    series = "str002" if METHODS[method].family is Family.CURVES else "st16"
    user = PageUser(f"#steps/{series}/{method}")
    for address in [
        each["href"] for each in user.elements("a") if each["href"].startswith(f"#steps/{series}")
    ]:
        user.go(address)
        assert re.search(r'class="reason">\w', user.html) and "<figure" in user.html, address
        assert not JARGON.search(user.text), address
        cells = [each["value"] for each in user.elements("button") if each.get("name") == "cell"]
        for cell in cells[:: len(cells) // 4 + 1]:
            assert re.search(r"= -?\d", calculation(user.use("", "cell", cell))), (address, cell)


def test_the_steps_work_on_the_users_own_long_series_a_page_at_a_time():
    user = PageUser("#explore/mine").use("paste", value="\n".join(map(str, ST12 * 30)))
    user.go("#steps/mine/traditional?period=4")
    assert '<th scope="row">480</th>' not in user.html
    assert '<th scope="row">480</th>' in user.press("Last rows").html


def test_problem_2_3_4_opens_with_its_verdict_and_explains_each_marked_number():
    user = PageUser("#book").press("A straight line")
    assert "48 of 51" in user.text and "SSE = 10662.876, where the text has 10664.071" in user.text
    assert user.html.count('class="differs"') == user.html.count("Why this number differs") == 3
    assert "10662.88" in calculation(
        user.press("Follow it step by step").press("Next").press("SSE = ")
    )


@pytest.mark.parametrize("passage", passages(), ids=lambda passage: passage.name)
def test_an_example_leads_to_the_very_fit_that_it_prints(passage):
    user = PageUser(f"#book/{passage.name}")
    fits = [each for each in passage.commands if not isinstance(each, str)]
    assert ("Explore these data" in user.text) == bool(fits)
    if fits:
        assert f"SSE = {fits[0].run().fit.sse:.7g}" in user.press("Explore these data").text


def test_the_programmers_part_judges_a_file_of_answers(run, tmp_path):
    user = PageUser("#programmers").fill("only", "5000")
    assert (
        user.press("requests.csv").download.decode() == run("conform --only 5000 --requests -").out
    )
    (tmp_path / "a.csv").write_text("id,op,name,index,value\n")
    user.drop("answers", tmp_path / "a.csv")
    assert "5000" in user.text and "It conforms" not in user.text
    cases = json.loads((ROOT / "golden/vectors/core.json").read_text())["cases"]
    rows = [f"{c['id']},5000,sse,,{c['output']['sse']}" for c in cases if c["op"] == "5000"]
    (tmp_path / "a.csv").write_text("\n".join(["id,op,name,index,value", *rows]))
    assert "It conforms" in user.drop("answers", tmp_path / "a.csv").text
