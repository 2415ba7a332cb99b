"""Files as courses hand them out: homework grids, worked sheets, and other languages' months."""

import io
import zipfile
from datetime import date, timedelta

import pytest
from reader.test_published_files import file_text
from workbooks import xlsx

from basic_port import read
from basic_port.messages import ChoiceNeeded, InputError, offers_in

ONE_TO_EIGHT = [1, 2, 3, 4, 5, 6, 7, 8]


def refusal(read, content, **options):
    """Return the error with which a file is refused."""
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return caught.value


def grid_down(header, keys):
    """Return a grid in which the values 11, 12, 13, … run down two columns."""
    rows = (f"{key},{11 + i},{11 + i + len(keys)}" for i, key in enumerate(keys))
    return "\n".join([header, *rows])


# Homework grids


@pytest.mark.parametrize(
    ("header", "keys", "first_label"),
    [
        ("Trimestre,Año 1,Año 2", "1 2 3 4", "Q1"),
        ("Quarter,Sales 2030,Sales 2031", "Q1 Q2 Q3 Q4", "2030-Q1"),
        ("Quarter,2030 units,2031 units", "I II III IV", "2030-Q1"),
        ("Quarter,Sales 2030,Sales 2031", "Q3 Q4 Q1 Q2", "Q3"),  # the year may be fiscal
        ("Day,Week 1,Week 2", "1 2 3 4 5", "1"),
        (",Week1,Week2", "Mon Tue Wed Thu Fri", "Mon"),
        ("Season,Year 1,Year 2", "Fall Winter Spring Summer", "1"),
        ("Estación,2030,2031", "Primavera Verano Otoño Invierno", "1"),
        ("Cuatrimestre,Año 1,Año 2", "1 2 3", "1"),
        ("Quarter,2030-31,2031-32", "Q3 Q4 Q1 Q2", "Q3"),
        ("Period,Y1,Y2", "1 2 3", "1"),
        ("Week,Month 1,Month 2", "1 2 3 4", "1"),
    ],
)
def test_cycles_side_by_side_are_one_series(read, header, keys, first_label):
    period = len(keys.split())
    series = read(grid_down(header, keys.split()))
    assert series.values == [*range(11, 11 + 2 * period)]
    assert (series.period, series.labels[0], series.warnings) == (period, first_label, [])


@pytest.mark.parametrize(
    "lines",
    [
        "Day,Week 1,Week 2,Total / 1,1,5,6 / 2,2,6,8 / 3,3,7,10 / 4,4,8,12 / Total,10,26,36",
        "Quarter,Sales 2031,Sales 2030 / 1,5,1 / 2,6,2 / 3,7,3 / 4,8,4",
        "Week,Day1,Day2,Day3,Day4,Total / 1,1,2,3,4,10 / 2,5,6,7,8,26",
        "Year,Fall,Winter,Spring,Summer / 2030,1,2,3,4 / 2031,5,6,7,8",
    ],
)
def test_a_grid_of_cycles_is_read_in_time_order_without_its_totals(read, lines):
    series = read(file_text(lines))
    assert (series.values, series.period, series.warnings) == (ONE_TO_EIGHT, 4, [])


@pytest.mark.parametrize(
    ("name", "seasons"), [("Quarter", "1 2 3 4"), ("Season", "Fall Winter Spring Summer")]
)
@pytest.mark.parametrize("years", [("1", "2"), ("YEAR 1", "YEAR 2"), ("2030", "2031")])
def test_numbered_years_one_below_another_are_one_series(read, name, seasons, years):
    times = [f"{year},{season}" for year in years for season in seasons.split()]
    series = read(f"Year,{name},x\n" + "".join(f"{t},{20 + 3 * i}\n" for i, t in enumerate(times)))
    assert (series.values, series.period, series.warnings) == ([*range(20, 44, 3)], 4, [])


def test_a_season_with_no_values_is_a_gap_and_still_counts_in_the_period(read):
    content = file_text("Quarter,Year 1,Year 2 / 1,11,15 / 2,12,16 / 3,13,17 / 4,NA,NA")
    assert "values are missing (1)" in refusal(read, content).text


def test_the_last_cycle_may_be_unfinished(read):
    series = read(file_text("Day,Week 1,Week 2,Week 3 / 1,1,4,7 / 2,2,5,8 / 3,3,6,"))
    assert (series.values, series.period) == (ONE_TO_EIGHT, 3)


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("Quarter,Shop 1,Shop 2", "Q1 Q2 Q3 Q4"),
        ("Shop,Week 1,Week 2", "1 2 3 4"),
        ("Pupil,Week 1,Week 2", "Ana Luis Eva"),
    ],
)
def test_numbered_columns_that_may_be_separate_series_are_asked_about(read, header, keys):
    content = grid_down(header, keys.split())
    error = refusal(read, content)
    assert isinstance(error, ChoiceNeeded) and "--shape wrapped-down" in offers_in(error.text)
    assert read(content, shape="wrapped-down").values == [*range(11, 11 + 2 * len(keys.split()))]


def test_one_cycle_can_still_be_chosen_and_a_note_offers_the_whole_series(read):
    series = read(grid_down("Day,Week 1,Week 2", "123"), column="Week 2")
    assert series.values == [14, 15, 16]
    assert any("--shape wrapped-down" in note for note in series.notes)


@pytest.mark.parametrize("lines", ["1,4,7 / 2,5,8 / 3,6", "a,b,c / 1,4,7 / 2,5,8 / 3,6,"])
def test_bare_columns_are_read_downwards_on_request(read, lines):
    series = read(file_text(lines), shape="wrapped-down")
    assert (series.values, series.period) == (ONE_TO_EIGHT, 3)


def test_values_that_look_like_years_are_not_a_header(read):
    series = read(file_text("1696,1697,1850 / 1710,1800,1900"), shape="wrapped-down")
    assert series.values == [1696, 1710, 1697, 1800, 1850, 1900]


def test_a_second_grid_beside_the_first_gets_a_warning(read):
    series = read(file_text("Day,Week 1,Week 2,,Cost 1,Cost 2 / 1,1,3,,9,9 / 2,2,4,,8,8"))
    assert series.values == [1, 2, 3, 4] and "Cost 1" in series.warnings[0]


# Worked sheets

FORECAST_SHEET = (
    "Date,Sales,Forecast(Sales) / 2030-10-31,4, / 2030-11-30,6, / 2030-12-31,5, / 2031-01-31,7,7 / "
    "2031-03-03,,8 / 2031-03-31,,9 / 2031-05-10,,9"
)


@pytest.mark.parametrize("options", [{}, {"column": "Sales"}])
def test_the_dates_of_a_forecast_sheets_empty_rows_do_not_matter(read, options):
    series = read(file_text(FORECAST_SHEET), **options)
    assert (series.values, series.period, series.labels[0]) == ([4, 6, 5, 7], 12, "2030-10")


@pytest.mark.parametrize(
    "first", ["Date,x / 2030-01,5 / 2030-02,7 / 2030-03,6", "t,x / 1,5 / 2,7 / 3,6"]
)
@pytest.mark.parametrize(
    "second",
    ["Year,Jan,Feb,Mar / 2030,5,7,6 / 2031,6,8,7", "Regression / Slope,0.5 / Intercept,5"],
)
def test_a_second_table_below_is_left_out_with_one_warning(read, first, second):
    series = read(file_text(first) + "\n\n" + file_text(second))
    assert series.values == [5, 7, 6]
    assert len(series.warnings) == 1 and "another table" in series.warnings[0]


@pytest.mark.parametrize(
    ("old", "new"), [("Date,x", "Month,Sales"), ("Date,Sales (units)", "Date,Sales")]
)
def test_data_that_go_on_under_a_new_heading_are_one_table(read, old, new):
    lines = f"{old} / 2030-01,1 / 2030-02,2 / 2030-03,3 /  / {new} / 2030-04,4 / 2030-05,5"
    assert read(file_text(lines)).values == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"<sheetPr>", b'<sheetPr synchVertical="1">'), (b"<pageMargins ", b'<pageMargins odd="1" ')],
)
def test_a_worksheets_unknown_setting_does_not_matter(read, old, new):
    changed = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(xlsx(data=[["year", "x"], [2030, 4], [2031, 7]])))
    assert old in source.read("xl/worksheets/sheet1.xml")
    with zipfile.ZipFile(changed, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(old, new))
    assert read(changed.getvalue()).values == [4, 7]


# Times


@pytest.mark.parametrize(
    "months",
    [
        "jan fev mar abr mai jun jul ago set out nov dez",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "gen. febr. març abr. maig juny jul. ag. set. oct. nov. des.",
        "gener febrer març abril maig juny juliol agost setembre octubre novembre desembre",
        "xaneiro febreiro marzo abril maio xuño xullo agosto setembro outubro novembro decembro",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre "
        "dicembre",
        "Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    ],
)
def test_months_in_neighbouring_languages(read, months):
    names, values = months.split(), [*range(101, 113)]
    down = "Any;Mes;x\n" + "".join(f"2030;{name};{x}\n" for name, x in zip(names, values))
    across = ";".join(["Any", *names]) + "\n" + ";".join(map(str, [2030, *values]))
    for series in (read(down), read(across)):
        assert (series.values, series.labels[0], series.warnings) == (values, "2030-01", [])


@pytest.mark.parametrize(
    ("name", "hours"),
    [("Hora", "0000 1200"), ("Hora", "0 1200"), ("Hora UTC", "0000_UTC 1200_UTC")],
)
def test_hours_and_minutes_with_no_colon(read, name, hours):
    times = [f"2030-01-0{day};{hour.replace('_', ' ')}" for day in "1234" for hour in hours.split()]
    series = read(f"Data;{name};x\n" + "".join(f"{t};{x}\n" for t, x in zip(times, ONE_TO_EIGHT)))
    assert (series.values, series.period) == (ONE_TO_EIGHT, 2)
    assert series.labels[1] == "2030-01-01 12:00"


@pytest.mark.parametrize("form", ["%d/%m", "%m/%d", "%d-%m", "%d.%m."])
def test_days_in_figures_with_no_year(read, form):
    days = [date(2032, 2, 25) + timedelta(i) for i in range(8)]
    series = read("day,x\n" + "".join(f"{day:{form}},{x}\n" for day, x in zip(days, ONE_TO_EIGHT)))
    assert (series.values, series.period, series.labels[0]) == (ONE_TO_EIGHT, 7, "25-Feb")


def test_months_with_short_years_are_not_taken_for_days(read):
    labels = [f"{month:02}/{year:02}" for year in (5, 6) for month in range(1, 13)]
    assert read("when,x\n" + "".join(f"{label},3\n" for label in labels)).period is None


def test_weekly_dates_have_period_52(read):
    days = [date(2030, 1, 6) + timedelta(7 * i) for i in range(8)]
    assert read("day,x\n" + "".join(f"{day},3\n" for day in days)).period == 52


def test_a_column_that_starts_with_a_code_starts_later(read):
    content = file_text("date,a,b / 2030-Q1,NA,1 / 2030-Q2,NA,2 / 2030-Q3,7,4 / 2030-Q4,8,9")
    series = read(content, column="a")
    assert (series.values, series.labels[0]) == ([7, 8], "2030-Q3")
    assert "lines 2–3" in series.warnings[0]
    assert read(content, column="a", start=3).values == [7, 8]


# Refusals


def test_orders_are_advised_to_be_added_up(read):
    rows = (f"2030-01-{1 + i // 4:02},c{i % 3},{20 + i % 9},{5 + i % 7}\n" for i in range(80))
    error = refusal(read, "date,client,age,units\n" + "".join(rows), column="units")
    offers = offers_in(error.text)
    assert offers[0] == "--sum-by day" and len(offers) <= 3 and len(error.text) < 300
    assert "units" not in error.text and not isinstance(error, ChoiceNeeded)


def test_an_exact_copy_of_a_row_is_named_as_one(read):
    content = file_text("d,x / 2030-01-01,1 / 2030-01-02,2 / 2030-01-02,2 / 2030-01-03,5")
    assert refusal(read, content).text.startswith("line 4 is an exact copy of line 3")


def test_holidays_can_be_skipped_if_the_file_runs_oldest_first(read):
    days = [date(2030, 4, 1) + timedelta(i) for i in range(26) if i % 7 < 5 and i != 9]
    rows = [f"{day},3\n" for day in days]
    assert offers_in(refusal(read, "d,x\n" + "".join(rows)).text) == ["--fill", "--time none"]
    assert offers_in(refusal(read, "d,x\n" + "".join(rows[::-1])).text) == ["--fill"]


def test_a_long_choice_shows_three_offers_and_carries_them_all(read):
    rows = (f"{year},zone{name},4\n" for name in "ABCDEFGH" for year in (2030, 2031, 2032))
    error = refusal(read, "year,zone,x\n" + "".join(rows))
    assert error.text.count("--where") == 3 and "5 more" in error.text
    assert sum(offer.name == "where" for offer in offers_in(error.text)) == 8


def test_uneven_dates_get_at_most_three_offers(read):
    content = file_text("d,x / 2030-01-01,1 / 2030-01-04,2 / 2030-02-20,3 / 2030-03-02,3")
    assert offers_in(refusal(read, content).text)[0] == "--sum-by month"
    assert len(offers_in(refusal(read, content).text)) <= 3


def test_a_mistyped_column_is_offered_the_nearest_name(read):
    error = refusal(read, file_text("year,sales,costs / 2030,1,2 / 2031,3,5"), column="sale")
    assert offers_in(error.text) == ["--column sales"]


def test_a_wrong_decimal_separator_is_offered_the_other(read):
    error = refusal(read, "x\n1.5\n2.25", decimal="comma")
    assert offers_in(error.text) == ["--decimal point"]


JULY_TO_JUNE = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]


def write_years_from_july(path, years, is_transposed):
    rows = [["Month", *years]]
    rows += [[month, str(101 + i), str(113 + i)] for i, month in enumerate(JULY_TO_JUNE)]
    path.write_text("\n".join(map(",".join, zip(*rows) if is_transposed else rows)))
    return path


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("years", [["FY2021", "FY2022"], ["FY 2021", "FY 2022"]])
def test_financial_years_keep_the_order_of_their_months(tmp_path, years, is_transposed):
    series = read(write_years_from_july(tmp_path / "x.csv", years, is_transposed))
    assert (series.values, series.period) == (list(range(101, 125)), 12)


@pytest.mark.parametrize(("is_transposed", "shape"), [(False, "wrapped-down"), (True, "wrapped")])
def test_plain_years_whose_months_start_in_july_get_a_warning(tmp_path, is_transposed, shape):
    path = write_years_from_july(tmp_path / "x.csv", ["2021", "2022"], is_transposed)
    assert f"--shape {shape}" in read(path).warnings[0]
    assert read(path, shape=shape).values == list(range(101, 125))


@pytest.mark.parametrize(
    "text",
    [
        "Quarter,Year -2,Year -1\nQ1,11,15\nQ2,12,16\nQ3,13,17\nQ4,14,18",
        "Quarter,Year -1,Year -2\nQ1,15,11\nQ2,16,12\nQ3,17,13\nQ4,18,14",
        "Quarter,Year -1,Year 0\nQ1,11,15\nQ2,12,16\nQ3,13,17\nQ4,14,18",
        "Quarter,Year 0,Year -1\nQ1,15,11\nQ2,16,12\nQ3,17,13\nQ4,18,14",
        "Quarter,Year -1,Year 0,Year 1\nQ1,11,15,\nQ2,12,16,\nQ3,13,17,\nQ4,14,18,",
        "Quarter,Sales -2030,Sales -2031\nQ1,11,15\nQ2,12,16\nQ3,13,17\nQ4,14,18",
        "Quarter,Year-1,Year-2\nQ1,11,15\nQ2,12,16\nQ3,13,17\nQ4,14,18",
        "Quarter,2 years ago,1 year ago\n1,11,15\n2,12,16\n3,13,17\n4,14,18",
        "Trimestre,Hace 3 años,Hace 2 años\n1,11,15\n2,12,16\n3,13,17\n4,14,18",
        "Quarter,Year 1,Year 2\n4,14,18\n3,13,17\n2,12,16\n1,11,15",
        "Quarter,Year 1,Year 2\nQ3,11,15\nQ4,12,16\nQ1,13,17\nQ2,14,18",
    ],
)
def test_a_grid_is_read_oldest_first_however_it_counts(tmp_path, text):
    (tmp_path / "x.csv").write_text(text, encoding="utf-8")
    assert read(tmp_path / "x.csv").values == list(range(11, 19))


@pytest.mark.parametrize("name", ["Forecast", "Sales forecast", "Sales (previsión)"])
def test_a_table_of_forecasts_below_the_data_is_not_read_as_data(tmp_path, name):
    sales = "Month,Sales\n2023-01,10\n2023-02,12\n2023-03,14\n"
    forecasts = f"\nMonth,{name}\n2023-04,16.2\n2023-05,17.1"
    (tmp_path / "x.csv").write_text(sales + forecasts, encoding="utf-8")
    series = read(tmp_path / "x.csv")
    assert series.values == [10, 12, 14] and "another table" in series.warnings[0]


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize(
    ("headings", "is_oldest_first"),
    [
        ("Y-2,Y-1,Y0", True),
        ("Y0,Y-1,Y-2", False),
        ("Year-2,Year-1,Year 0", True),
        ("Year-3,Year-2,Year-1", True),
        ("Year-1,Year-2,Year-3", True),
    ],
)
def test_a_dash_in_a_years_name_may_be_a_minus_sign(read, headings, is_oldest_first, is_transposed):
    years = [range(first, first + 4) for first in (11, 15, 19)][:: 1 if is_oldest_first else -1]
    rows = [["", "Q1", "Q2", "Q3", "Q4"]]
    rows += [[name, *map(str, year)] for name, year in zip(headings.split(","), years)]
    content = "\n".join(map(",".join, zip(*rows) if is_transposed else rows))
    assert read(content).values == list(range(11, 23))


def test_years_that_count_back_are_not_reversed_by_asking_for_a_crosstab(read):
    content = file_text("Quarter,Year-2,Year-1 / Q1,11,15 / Q2,12,16 / Q3,13,17 / Q4,14,18")
    assert "grid" in refusal(read, content, shape="grid").text


def test_a_dash_before_a_short_year_is_a_hyphen(read):
    content = file_text("Quarter,FY-22,FY-21 / Q1,15,11 / Q2,16,12 / Q3,17,13 / Q4,18,14")
    assert read(content, shape="wrapped-down").values == list(range(11, 19))
