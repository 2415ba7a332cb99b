"""What a programmer learns from help(), from an editor, from mypy and from an error."""

import ast
import dataclasses
import inspect
import io
import json
import re
import subprocess
import sys
import typing

import pytest
from support import ROOT, SATURATING

import basic_port
from basic_port import InputError, api, compare, diagnose, fit, read
from basic_port.api import SharedOptions
from basic_port.messages import offers_in
from basic_port.methods.options import OPTIONS
from basic_port.methods.registry import METHODS, options_of

FUNCTIONS = ["read", "fit", "traditional", "improved", "shiskin", "diagnose", "compare"]


def overload_for(method):
    """Return the syntax tree of the overload of `fit` that a type checker picks for a method."""
    for node in ast.parse(inspect.getsource(api)).body:
        is_function = isinstance(node, ast.FunctionDef)
        if is_function and repr(method) in ast.unparse(node.args.args[1].annotation):
            return node
    pytest.fail(f"`fit` has no overload for {method}")


def test_the_type_method_names_every_method():
    assert set(typing.get_args(basic_port.Method)) == set(METHODS)


@pytest.mark.parametrize("method", METHODS)
def test_an_editor_offers_exactly_the_methods_options(method):
    offered = [argument.arg for argument in overload_for(method).args.kwonlyargs]
    assert sorted(offered) == sorted(["times", *options_of(method)])


def test_an_editor_offers_every_option_for_compare():
    assert set(SharedOptions.__annotations__) == set(OPTIONS) - {"on", "at"}  # it refuses those


@pytest.mark.parametrize("method", METHODS)
def test_an_editor_offers_every_parameter_of_the_result(method):
    declared_type = getattr(api, ast.unparse(overload_for(method).returns))
    result = fit(SATURATING, method, 4)
    assert isinstance(result, declared_type)
    assert set(result.parameters) <= {field.name for field in dataclasses.fields(declared_type)}


@pytest.mark.parametrize("method", METHODS)
def test_the_help_of_fit_lists_the_method_with_its_options(method):
    table, descriptions = fit.__doc__.split("Methods, with their options:")[1].split("Options:")
    # An entry is one line of the table, and the lines below it that are indented much further.
    entry = re.search(rf"(?m)^ +{method}  .*(\n {{20,}}.*)*", table).group()
    words = re.findall(r"\w+", entry)
    options = options_of(method)
    assert sorted(words[len(words) - len(options) :]) == sorted(options)
    for option in options:
        assert re.search(rf"(?m)^ +(\w+, )*{option}(, \w+)*: ", descriptions), option


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_functions_help_has_its_arguments_result_errors_and_an_example(name):
    function = getattr(basic_port, name)
    for heading in ("Args:", "Returns:", "Raises:", ">>> "):
        assert heading in function.__doc__
    for argument in inspect.signature(function).parameters:
        assert re.search(rf"(?m)^ +(\w+, )*\**{argument}(, \w+)*: ", function.__doc__), argument


def test_every_public_attribute_of_a_result_is_documented():
    series = read("st16")
    diagnosis, comparison = diagnose(series), compare(series, 4)
    results = [fit(SATURATING, method, 4) for method in METHODS]
    results += [series, diagnosis, diagnosis.curves[0], comparison, comparison.ranking[0]]
    results += [fit(series, "ses").tracking(), fit(series).steps[0]]
    for result in results:
        assert ">>> " in type(result).__doc__, type(result)
        docs = "\n".join(kind.__doc__ or "" for kind in type(result).__mro__)
        for name in set(dir(result)) - set(dir(tuple)):
            if not name.startswith("_") and not inspect.ismethod(getattr(result, name)):
                assert re.search(rf"(?m)^ +(\w+, )*{name}(, \w+)*: ", docs), (type(result), name)


def test_mypy_accepts_ordinary_use_and_rejects_each_misspelling(tmp_path):
    pytest.importorskip("mypy")
    right = [
        "import basic_port as bp",
        "x = bp.read('st15')",
        "c: list[float] = bp.improved(x, converge=True).c",
        "alarms: list[int] = bp.fit(x, 'ses').update([1]).tracking(risk=1).alarms",
        "any_fit: bp.Fit = bp.shiskin([1, 2], 2, window=7)",
        "seasonals: list[float] = bp.fit(x, 'winters', alpha=0.2, phi=1).seasonals",
        "limit: float = bp.fit([1, 2, 3], method='logistic', times=[1, 2, 4]).a",
        "methods: list[bp.Method] = ['ses', 'linear']",
        "errors: list[float] = [bp.fit(x, method).sse for method in methods]",
        "best: str = bp.compare(x, methods=['ses', ('holt', {'phi': 0.9})]).ranking[0].method",
        "line: float = bp.annex.regression_line([1, 2], first=1).b",
    ]
    wrong = [
        "bp.traditional(x, windows=5)",
        "bp.traditional(x, arithmetic='single')",
        "bp.traditional(x).aa",
        "bp.traditional(x).a + 'text'",
        "bp.fit(x, 'holt').update(3)",
        "bp.fit(x, 'holt').tracking().alarm",
        "bp.fit(x, 'ses', alpah=0.2)",
        "bp.fit(x, 'ses', gamma=0.2)",
        "bp.fit(x, 'wintres')",
        "bp.fit(x, 'winters').seasonls",
        "bp.fit(x, 'linear').alpha",
        "bp.fit(x, methods[0]).see",
        "bp.compare(x, methods=['hotl'])",
        "bp.compare(x, alpah=0.2)",
        "bp.read('st15', colunm='sales')",
        "bp.read('st15').value",
        "bp.diagnose(x).sugestion",
        "bp.fitt(x)",
    ]
    (tmp_path / "user.py").write_text("\n".join(right + wrong))
    flags = ["--strict", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    command = [sys.executable, "-m", "mypy", *flags, tmp_path / "user.py"]
    out = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    lines = set(map(int, re.findall(r":(\d+): error:", out)))
    assert lines == set(range(len(right) + 1, len(right + wrong) + 1)), out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(SATURATING, "ses", alpha=2), "alpha must be"),
        (
            lambda: fit(SATURATING, "ses", alpah=0.2),
            "`ses` does not take alpah. Its options: alpha",
        ),
        (lambda: fit(SATURATING, "winters", 4, start_period=-1), "start_period must be"),
        (lambda: fit(SATURATING, "ses").forecast(-1), "horizon must be"),
        (lambda: fit(SATURATING, "ses").interval(1, level=200), "`level` takes percentages"),
        (lambda: fit(SATURATING, "naive").interval(1), 'method="auto" has them'),
        (lambda: read("st15", start="never"), "start"),
    ],
)
def test_an_error_names_the_keyword_and_not_the_flag(call, message):
    with pytest.raises(InputError, match=message) as caught:
        call()
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("month,north,south\n2019-01,1,2\n2019-02,3,4", [1, 3]),
        ("3 1 4\n1 5 9\n2 6 5", [3, 1, 2]),
        ("shop,year,x\nA,2019,1\nA,2020,2\nB,2019,3\nB,2020,4", [1, 2]),
        ("year,x\n2001,1\n2002,\n2003,3\n2004,4", [1, 2, 3, 4]),
    ],
)
def test_the_keyword_that_an_error_offers_can_be_pasted_into_the_call(text, values):
    with pytest.raises(InputError) as caught:
        read(io.StringIO(text))
    keyword, value = re.search(r'(\w+)=("[^"]*"|{.*?}|True)', str(caught.value)).groups()
    assert read(io.StringIO(text), **{keyword: ast.literal_eval(value)}).values == values


def test_no_message_spells_out_a_flag_with_its_value():
    """It must use a Setting, or "--seasonal mixed" would not become seasonal="mixed" in Python."""
    templates = json.loads((ROOT / "basic_port/output/spanish.json").read_bytes())
    words_after_flags = set(re.findall(r"--[a-z-]+}? ([a-z-]+)", "\n".join(templates)))
    values = set(re.findall(r'"([a-z-]+)"', fit.__doc__ + read.__doc__)) | set(METHODS)
    assert words_after_flags and "additive" in values
    assert words_after_flags & values == set()


def test_a_path_in_place_of_values_is_told_to_use_read():
    with pytest.raises(InputError, match=r"read\(path\)"):
        fit("sales.csv", "winters")


def test_a_printed_comparison_shows_its_ranking_and_what_was_skipped():
    comparison = compare([1, 2, 3, 4, 5, 6], 2, methods=["naive", "winters"])
    assert (
        str(comparison) == "Comparison(holdout=2, ranking=['naive (MAE 1.5)'], skipped=['winters'])"
    )


def test_a_warning_that_advises_two_options_carries_both_as_offers():
    """The web page makes a button of each Offer, and cannot find one in plain text."""
    text = "month,sales\nx,in 1000s\n" + "".join(f"a{m},{m}\n" for m in range(1, 7))
    (warning,) = [w for w in read(io.StringIO(text)).warnings if "header" in w]
    assert [offer.name for offer in offers_in(warning)] == ["header", "lines"]
