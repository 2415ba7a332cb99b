"""A student who works a lab from its handout. No code is shared with the product.

The same working gives numbers or, on Formula cells, a spreadsheet's formulas.
"""

import csv
import io
import re
from collections.abc import Callable

import openpyxl

# Given a step's key, items, decimals and values, it writes them and returns those to go on with.
Write = Callable[[str, list, int, list], list]


def work(lab: dict, write: Write) -> None:
    """Work a student's entry in lab.json, which holds only what their handout shows."""
    method, x, period = lab["method"], lab["x"], lab["period"]
    if method in ("ses", "winters"):
        (ses if method == "ses" else winters)(x, period, lab["given"], write)
    else:
        Seasonal(x, period, write, method == "additive").run(method)


def times(first: int, values: list) -> list[int]:
    """The t of each value."""
    return list(range(first, first + len(values)))


class Seasonal:
    """The four worksheets of a line and its seasons."""

    def __init__(self, x: list, period: int, write: Write, is_additive: bool) -> None:
        self.x, self.period, self.write, self.is_additive = x, period, write, is_additive
        self.seasons = [list(range(s, len(x) + 1, period)) for s in range(1, period + 1)]

    def run(self, method: str) -> None:
        """Every step, in the handout's order."""
        x, period = self.x, self.period
        if method == "shiskin":
            c = self.normalised("first", self.centred_ratios())
            line = self.shifted(self.averages("smoothed", self.adjusted(c), 1, 5), 5)
        elif method == "additive":
            line = self.shifted(self.averages("m1", x, 1, period), period)
        else:
            m2 = self.averages("m2", self.averages("m1", x, 1, period), period, period)
            line = self.shifted(m2, 2 * period - 1)
        if method == "improved":
            line = self.best_line(self.best_factors("first_c", line))
            return self.results(line, self.best_factors("final_c", line))
        if method != "shiskin":
            c = self.normalised("first", self.raw("first", line))
            line = self.line("adjusted_line", self.adjusted(c), 1)
        raw = self.raw("final", line)
        c, (a, b), r = self.normalised("final", raw), line, sum(raw) / period
        return self.results(
            self.pair("final_line", *((a + r, b) if self.is_additive else (a * r, b * r))), c
        )

    def pair(self, key: str, a: float, b: float) -> list:
        return self.write(key, ["a", "b"], 4, [a, b])

    def by_season(self, key: str, values: list) -> list:
        return self.write(key, times(1, values), 2 if self.is_additive else 4, values)

    def averages(self, key: str, y: list, first: int, width: int) -> list:
        means = [sum(y[i - width : i]) / width for i in range(width, len(y) + 1)]
        return self.write(key, times(first + width - 1, means), 2, means)

    def line(self, key: str, y: list, first: int) -> list:
        middle = first + (len(y) - 1) / 2
        gaps = [t - middle for t in times(first, y)]
        b = sum(gap * value for gap, value in zip(gaps, y)) / sum(gap * gap for gap in gaps)
        return self.pair(key, sum(y) / len(y) - b * middle, b)

    def shifted(self, y: list, first: int) -> list:
        a, b = self.line("average_line", y, first)
        return self.pair("start", a + (first - 1) / 2 * b, b)

    def centred_ratios(self) -> list:
        x, period, half = self.x, self.period, self.period // 2
        windows = [x[i - half : i + half + 1] for i in range(half, len(x) - half)]
        means = [(sum(w) - (0 if period % 2 else (w[0] + w[-1]) / 2)) / period for w in windows]
        rows = times(half + 1, means)
        m = dict(zip(rows, self.write("centred", rows, 2, means)))
        inner = [[t for t in season if t in m] for season in self.seasons]
        return self.by_season(
            "first_raw", [sum(x[t - 1] for t in s) / sum(m[t] for t in s) for s in inner]
        )

    def raw(self, stage: str, line: list) -> list:
        values = []
        for season in self.seasons:
            seen, trend = (
                sum(self.x[t - 1] for t in season),
                sum(line[0] + line[1] * t for t in season),
            )
            values.append((seen - trend) / len(season) if self.is_additive else seen / trend)
        return self.by_season(f"{stage}_raw", values)

    def normalised(self, stage: str, raw: list) -> list:
        mean = sum(raw) / self.period
        return self.by_season(
            f"{stage}_c", [r - mean if self.is_additive else r / mean for r in raw]
        )

    def adjusted(self, c: list) -> list:
        pairs = [(value, c[i % self.period]) for i, value in enumerate(self.x)]
        y = [value - s if self.is_additive else value / s for value, s in pairs]
        return self.write("adjusted", times(1, y), 2, y)

    def best_factors(self, key: str, line: list) -> list:
        a, b = line
        e = [1 / sum((a + b * t) * (a + b * t) for t in season) for season in self.seasons]
        r = [w * sum((a + b * t) * self.x[t - 1] for t in s) for w, s in zip(e, self.seasons)]
        mu = (self.period - sum(r)) / sum(e)
        return self.by_season(key, [free + mu * w for free, w in zip(r, e)])

    def best_line(self, c: list) -> list:
        rows = [(t, value, c[(t - 1) % self.period]) for t, value in enumerate(self.x, 1)]
        p, q, r = (sum(t**k * s * s for t, _, s in rows) for k in range(3))
        u, v = (sum(t**k * s * value for t, value, s in rows) for k in range(2))
        return self.pair(
            "final_line", (u * r - v * q) / (p * r - q * q), (v * p - u * q) / (p * r - q * q)
        )

    def results(self, line: list, c: list) -> None:
        n = len(self.x)
        parts = [
            (line[0] + line[1] * t, c[(t - 1) % self.period]) for t in range(1, n + self.period + 1)
        ]
        model = [trend + s if self.is_additive else trend * s for trend, s in parts]
        finish(self.x, model[:n], model[n:], self.write)


def finish(x: list, fitted: list, ahead: list, write: Write) -> None:
    """The SSE and the forecasts."""
    errors = [value - f for value, f in zip(x[-len(fitted) :], fitted)]
    write("sse", ["SSE"], 2, [sum(error * error for error in errors)])
    write("forecast", times(len(x) + 1, ahead), 2, ahead)


def ses(x: list, period: int, given: dict, write: Write) -> None:
    """Simple smoothing."""
    levels, alpha = [x[0]], given["alpha"]
    for t, value in enumerate(x[1:], 2):
        levels += write(f"level_{t}", [t], 2, [alpha * value + (1 - alpha) * levels[-1]])
    finish(x, write("fitted", times(2, x[1:]), 2, levels[:-1]), levels[-1:], write)


def winters(x: list, period: int, given: dict, write: Write) -> None:
    """Winters' method, from the start that is given."""
    alpha, beta, gamma, a, b = (given[k] for k in ("alpha", "beta", "gamma", "level", "slope"))
    c, fitted = list(given["seasonals"]), []
    for t, value in enumerate(x, 1):
        fitted.append((a + b) * c[-period])
        (new,) = write(f"level_{t}", [t], 2, [alpha * value / c[-period] + (1 - alpha) * (a + b)])
        (b,), a = write(f"slope_{t}", [t], 4, [beta * (new - a) + (1 - beta) * b]), new
        c += write(f"season_{t}", [t], 4, [gamma * value / a + (1 - gamma) * c[-period]])
    ahead = [(a + h * b) * s for h, s in enumerate(c[-period:], 1)]
    finish(x, write("fitted", times(1, x), 2, fitted), ahead, write)


def answers(lab: dict, rounds: Callable[[], bool] = bool, slip: Callable | None = None) -> dict:
    """A sheet's answers. `rounds` says of each value whether its rounding is carried on.

    `slip` takes a step's key and values, and returns those that are written and those carried on.
    """
    sheet = {}

    def write(key: str, items: list, decimals: int, values: list) -> list:
        written, carried = slip(key, values) if slip else (values, values)
        sheet.update({(key, str(i).lower()): round(v, decimals) for i, v in zip(items, written)})
        return [round(value, decimals) if rounds() else value for value in carried]

    work(lab, write)
    return sheet


def filled_csv(blank: bytes, sheet: dict) -> bytes:
    """answers.csv with these answers, in its own dialect."""
    text = blank.decode("utf-8-sig")
    separator = ";" if ";" in text else ","
    header, *rows = csv.reader(io.StringIO(text), delimiter=separator)
    for row in rows:
        row[4] = str(sheet.get((row[1], row[2].lower()), "")).replace(".", ".,"[separator == ";"])
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows([header, *rows])
    return out.getvalue().encode()


class Formula:
    """A spreadsheet's expression, which arithmetic makes longer."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


for name, sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/"}.items():
    setattr(Formula, f"__{name}__", lambda a, b, sign=sign: Formula(f"({a}{sign}{b})"))
    setattr(Formula, f"__r{name}__", lambda a, b, sign=sign: Formula(f"({b}{sign}{a})"))


def filled_workbook(blank: bytes, lab: dict) -> bytes:
    """answers.xlsx with a formula in each answer's cell, not yet calculated."""
    book = openpyxl.load_workbook(io.BytesIO(blank))
    cells, keys, x = {}, {}, []
    for row in book.active.iter_rows():
        if row[0].value == "[item]":
            keys = {cell.column: cell.value[1:-1] for cell in row[1:] if cell.value}
        elif keys:
            cells |= {(key, row[0].value): row[column - 1] for column, key in keys.items()}
            x += [Formula(row[1].coordinate)] if isinstance(row[1].value, int) else []

    def write(key: str, items: list, decimals: int, values: list) -> list:
        places = [cells[re.sub(r"(?<=_)\d+$", "", key), item] for item in items]
        for cell, value in zip(places, values):
            cell.value = f"={value}"
        return [Formula(cell.coordinate) for cell in places]

    work(lab | {"x": x}, write)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
