"""Explore, with no browser: the texts' series, the settings, and the user's own data."""

import csv
import io
import shlex
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook
from page_user import JARGON, PageUser
from support import ST12

from basic_port.methods.options import OPTIONS
from basic_port.methods.registry import METHODS, options_of
from basic_port.reader.layout import READ_OPTIONS
from basic_port.reader.sources import catalogue
from basic_port.web.names import OPTION_LABELS, VALUE_NAMES
from basic_port.web.visit import address_of

QUARTERS = [f"{2001 + t // 4}-Q{t % 4 + 1}" for t in range(len(ST12))]


def pasted(text, lang="en"):
    return PageUser("#explore/mine", lang).use("paste", value=text)


def table_of(*columns):
    return "\n".join("\t".join(map(str, row)) for row in zip(*columns))


def lit_cells(user, mark="aria-invalid"):
    return [
        each["value"]
        for each in user.elements("input")
        if mark in each or each.get("class") == mark
    ]


def test_every_option_and_every_value_has_a_plain_name():
    assert {*OPTIONS, *READ_OPTIONS} <= set(OPTION_LABELS)
    for method, record in METHODS.items():
        for name in options_of(method):
            words = [value for value in record.choices_of(name) if not value.isdecimal()]
            assert set(words) <= set(VALUE_NAMES.get(name, ())), (method, name)


@pytest.mark.parametrize("name", catalogue())
def test_a_bundled_series_opens_on_a_fit_that_its_command_repeats(run, name):
    user = PageUser(f"#explore/{name}")
    assert user.notices("error") == [] and user.notices("plain") == []
    _program, *words = shlex.split(user.elements("pre")[0]["text"])
    assert (
        user.press("Table (CSV)").download.decode("utf-8-sig")
        == run("", *words, "--format", "csv").out
    )
    assert words[3] == catalogue()[name]["fit"]["method"]


@pytest.mark.parametrize("method", METHODS)
def test_each_option_has_its_control_and_each_choice_is_taken(method):
    for name in options_of(method):
        assert PageUser(f"#explore/str002?period=4&method={method}").control(name)
        for value in METHODS[method].choices_of(name):
            user = PageUser(f"#explore/str002?period=4&method={method}").fill(name, value)
            assert "must be" not in user.text and not JARGON.search(user.text), (name, value)


TYPED_TEXTS = st.sampled_from(
    ["", "0", "1", "-1", "0,5", "12", "1e400", "nan", "x", "<i>x", "1 2", "a=b", "'", "alpha <i>x"]
)


@given(st.sampled_from(["traditional", "winters", "dummies", "gompertz", "linear"]), st.data())
def test_any_address_gets_an_answer_and_stays_text(method, data):
    names = [
        *options_of(method),
        *READ_OPTIONS,
        "horizon",
        "holdout",
        "interval",
        "was",
        "cell",
        "row",
    ]
    query = data.draw(st.dictionaries(st.sampled_from(names), TYPED_TEXTS, max_size=3))
    for address in (
        address_of("explore", "st16", query={"method": method, **query}),
        address_of("steps", "st16", method, query=query),
    ):
        user = PageUser(str(address))
        assert "<h1>" in user.html and "<i>x" not in user.html and "--" not in user.text


@pytest.mark.parametrize(
    "address", ["#explore/nothing", "#explore?method=x", "#book/9", "#practise/x", "#steps/x/y"]
)
def test_an_address_that_names_nothing_says_so_and_offers_a_way_on(address):
    assert PageUser(address).notices("error")


def test_st15_opens_with_the_books_sse_and_says_why_a_spreadsheet_differs():
    user = PageUser("#explore")
    assert "SSE = 790.4745" in user.text and "(double precision), and gives 790.4726" in user.text
    assert "Jul, runs 74% above the trend" in user.text  # the book's factor for July is 1.740450
    workbook = load_workbook(
        io.BytesIO(user.press("Workbook with formulas").download), data_only=True
    )
    assert workbook["traditional"]["B8"].value == pytest.approx(790.4726, abs=1e-4)
    assert "double precision" in user.notices("plain")[0]


def test_every_slider_of_winters_changes_the_fit_and_leaves_the_old_curve(run):
    user = PageUser("#explore/st15").fill("method", "winters")
    user.use("slide", "beta", "0.4", previous="0.1")
    line = "fit st15 --method winters --alpha 0.2 --beta {} --gamma 0.5 --format json"
    before, after = (run(line.format(beta)).json["sse"] for beta in (0.1, 0.4))
    assert f"SSE = {after:.7g}" in user.text and abs(after - before) > 1
    assert "before, with β = 0.1" in user.text and "SSE for each value of β" in user.text


def test_moving_one_slider_holds_the_tuned_ones_still():
    user = PageUser("#explore/table-6.1?method=holt&alpha=&beta=")
    tuned = user.control("beta")["placeholder"]
    assert user.use("slide", "alpha", "0.9").control("beta")["value"] == tuned


def test_a_seasonal_method_on_a_series_with_no_period_asks_and_does_not_scold():
    user = PageUser("#explore/problem-2.3.4").fill("method", "traditional")
    assert user.notices("error") == [] and "How many" in user.notices("plain")[0]
    assert "Report" not in [each["text"] for each in user.elements("button")]
    assert "SSE =" in user.press("Quarterly").text


def test_the_spanish_table_has_spanish_headings():
    user = PageUser("#explore/st16?interval=90", "es").press("Tabla (CSV)")
    headings = next(csv.reader(io.StringIO(user.download.decode("utf-8-sig")), delimiter=";"))
    assert headings[:3] == ["t", "fecha", "valor"] and "previsión" in headings
    assert not {"label", "fitted", "residual", "forecast", "filled", "low90"} & set(headings)


def test_the_comparison_and_the_diagnosis_lead_to_their_fits(run):
    best = run("compare st16 --format json").json["ranking"][0]["method"]
    user = PageUser("#explore/st16").press("Compare the methods")
    links = [each for each in user.elements("a") if "method=" in each["href"]]
    assert f"method={best}" in links[0]["href"] and not JARGON.search(user.text)
    sse = run("diagnose st16 --format json").json["sse"]
    assert f"SSE = {sse:.7g}" in user.press("Diagnosis").press("Use this method").text


# The user's own data


def test_several_columns_are_a_question_and_a_typing_mistake_is_mended_in_the_grid():
    values = [*ST12[:6], "2O4", *ST12[7:12], "29 9x", *ST12[13:]]
    user = pasted(table_of(["time", *QUARTERS], ["sales", *values], ["days", *range(60, 76)]))
    assert user.notices("plain") == ["These data hold 2 series. Which do you want?"]
    assert user.notices("error") == [] and lit_cells(user) == []
    assert lit_cells(user.press("sales")) == ["2O4", "29 9x"]
    user.fill("8 1", "204").fill("14 1", "299")
    # ST12 is (100 + 10·t) times the factors 1.3, 0.9, 1.2 and 0.6.
    assert "Q1, runs 30% above the trend" in user.text and "rises by 10 " in user.text
    assert "Q1 2005 is 351" in user.reload().text
    assert lit_cells(user.press("Undo the last correction")) == ["29 9x"]


def test_a_value_that_is_far_too_large_is_lit_as_doubtful():
    values = [80, 120, 110, 90] * 2 + [80, 1200, 110, 90, 80, 120, 110, 90]
    assert lit_cells(pasted(table_of(QUARTERS, values)), "doubtful") == ["1200"]


def test_the_period_is_asked_for_only_if_neither_the_labels_nor_the_values_tell_it():
    assert pasted(table_of(ST12)).notices("plain") == []
    user = pasted(table_of([5, 9, 4, 7, 8, 6, 9, 5]))
    assert user.notices("plain") == ["Are these values monthly, quarterly, or without seasons?"]
    assert "SSE =" in user.press("No seasons").text


@pytest.mark.parametrize(
    ("text", "buttons"),
    [
        ("t,zone,x\n" + "".join(f"{t},a b,{t}\n{t},c,9\n" for t in range(1, 7)), ["zone: a b"]),
        (
            "year,x\n2001,1\n2002,2\n2003,closed\n2004,4\n2005,5",
            ["Take “closed”", "Estimate missing"],
        ),
    ],
)
def test_advice_becomes_named_buttons_that_lead_to_a_fit(text, buttons):
    user = pasted(text)
    for words in buttons:
        assert not JARGON.search(user.text) and "SSE =" not in user.text
        user.press(words)
    assert "SSE =" in user.fill("period", "1").text


def test_a_workbook_with_two_worksheets_asks_which(run):
    workbook = Workbook()
    for worksheet, scale in ((workbook.active, 1), (workbook.create_sheet("South"), 2)):
        for label, value in zip(QUARTERS, ST12):
            worksheet.append([label, scale * value])
    workbook.save("my sales.xlsx")
    user = PageUser("#explore/mine").drop("file", "my sales.xlsx")
    assert "Which do you want?" in user.notices("plain")[0]
    assert "rises by 20 " in user.press("South").text
    assert 'fit "my sales.xlsx"' in user.elements("pre")[0]["text"]


def test_new_data_can_be_undone_and_removing_data_asks_first():
    user = pasted(table_of(QUARTERS, ST12)).use(
        "paste", value=table_of(QUARTERS, [2 * x for x in ST12])
    )
    assert "rises by 20 " in user.text
    assert "rises by 10 " in user.press("Back to the earlier data").text
    assert "rises by 10 " in user.press("Remove from this browser").press("Cancel").text
    user.press("Remove from this browser").press("Yes, remove them")
    assert list((user.folder / "stored").iterdir()) == []


def test_work_of_a_later_version_is_left_as_it_is():
    user = PageUser()
    record = Path(user.folder, "stored/data.json")
    record.write_text('{"format": 2}')
    assert (
        "later version" in user.go("#explore/mine").use("paste", value="1\n2").notices("error")[0]
    )
    assert record.read_text() == '{"format": 2}'


def test_a_bare_link_opens_the_users_data_as_they_were_last_read():
    user = pasted(table_of(["time", *QUARTERS], ["sales", *ST12], ["days", *range(60, 76)]))
    assert "rises by 10 " in user.press("sales").go("#").press("Use your own data").text


def test_two_levels_with_a_comma_between_them_are_two_intervals():
    assert "low 80% high 80% low 95%" in PageUser("#explore/st16?interval=80,95").text
    assert "low 97.5%" in PageUser("#explore/st16?interval=97,5").text
