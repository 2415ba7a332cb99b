import ast
import re
from string import Formatter

import pytest
from support import ROOT

from basic_port.cli import COMMANDS
from basic_port.methods.registry import METHODS
from basic_port.output.language import spanish
from basic_port.reader.sources import catalogue
from basic_port.reproduce.contents import passages
from basic_port.reproduce.judging import examples


def templates():
    """Every message in the code, and every sentence in the golden data."""
    for path in sorted((ROOT / "basic_port").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in (
                "Text",
                "Calculation",
                "InputError",
                "NotANumber",
            ):
                assert not isinstance(node.args[0], ast.JoinedStr), f"an f-string in {path}"
                if isinstance(node.args[0], ast.Constant):
                    yield node.args[0].value
    sources = [e.source for e in examples() + examples("st16")] + [
        e["source"] for e in catalogue().values()
    ]
    sources += [passage.source for passage in passages()]
    sources += [record.source for record in METHODS.values() if record.source]
    yield from (part for source in sources for part in source.split(", "))
    yield from (entry["about"] for entry in catalogue().values())
    yield from (figure.cause for e in examples() for figure in e.figures if figure.cause)


def has_words(template):
    plain = re.sub(r"\{[\w-]+\}|\bln\b", "", template)
    return bool(re.search("[a-z]{2}|^Q|WORSE|^“", plain))


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_message_has_a_translation_and_none_is_left_over():
    assert set(spanish()) == set(filter(has_words, templates()))


def test_translations_keep_their_values_and_options():
    for english, translated in spanish().items():
        assert fields(english) == fields(translated), english
        assert set(re.findall(r"--[a-z-]+", english)) == set(re.findall(r"--[a-z-]+", translated))


# Each Spanish term that we use, and a pattern for the discarded terms that it replaces.
DISCARDED_TERMS = {
    "alisado": "suaviza",
    "previsión": "proyectad|pronóstic|predicci",
    "límite de saturación": r"\btechos?\b",
    "límite inferior": r"\bsuelos?\b",
    "estacionalidad, or posición": r"\bestaci(ón|ones)\b",
    "período": r"\bperiodos?\b",
    "desviación típica": r"desviaci(ón|ones) tipo\b",
    "varianza": "variancia",
    "la SSE": r"\b(el|del|al|un)( menor)? SSE\b",
    "dato ausente": r"\b(hueco|laguna)s?\b",
    "cabecera": "encabezado",
    "señal de seguimiento": "rastreo",
    "índices relativos cíclicos": "(?<!índices )relativos cíclicos",
    "modelos combinados": r"\bmiembros?\b",
    "sin explicar": "inexplicad",
    "igualmente espaciados": "equiespaciad",
    "calificación": r"\bnotas\b|\bnota máxima",
    "hoja de cálculo": r"\blibros? (de cálculo|de Excel|con fórmulas|descomprimido|\.)",
}


def test_each_thing_has_one_name():
    for term, discarded in DISCARDED_TERMS.items():
        offenders = [text for text in spanish().values() if re.search(discarded, text, re.I)]
        assert not offenders, f"use: {term}"


@pytest.mark.parametrize(
    "command", ["", *COMMANDS, "lab new", "lab add", "lab check", "lab grade", "lab quiz"]
)
def test_the_help_is_translated(run, command):
    ran = run(f"{command} --lang es --help")
    assert ran.out.startswith("uso:") and not re.search(r"\b(the|default|show|options)\b", ran.out)


def test_only_the_command_line_spells_out_an_option():
    """Any other message holds its options as fields, so that Python and the page can name them."""
    for_the_terminal = (
        "cli",
        "options.py",
        "building.py",
        "bundle.py",
        "simulation.py",
        "layout.py",
    )
    spelt_out = [
        node.args[0].value
        for path in (ROOT / "basic_port").rglob("*.py")
        if not set(path.parts) & set(for_the_terminal)
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Text", "InputError")
        if isinstance(node.args[0], ast.Constant)
        and re.search(r"(?<!{)--[a-z]", node.args[0].value)
    ]
    assert spelt_out == []
