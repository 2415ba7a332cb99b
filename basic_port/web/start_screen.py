"""The first screen: what this is, the textbook's main example, and the ways in."""

from ..analysis.book_fits import BookFit
from ..analysis.charts import main_chart
from ..analysis.fit_page import printed_equation
from ..messages import Text
from .blocks import figure
from .frame import SECTIONS
from .glossary import with_terms
from .markup import Tag, link, tag
from .typesetting import formula_lines
from .visit import Screen, Visit, address_of

WAYS_IN = {
    "book": Text("Lay each printed example beside our result, and see why any digit differs."),
    "steps": Text(
        "Follow a method one step at a time. Click any number to see where it came from."
    ),
    "explore": Text("Fit any method to a series of the texts, or to your own spreadsheet."),
    "practise": Text("Work a fresh exercise by hand, with each answer checked and hints to hand."),
    "teach": Text("Give each student their own data, and mark the whole class."),
}


def show(visit: Visit) -> Screen:
    """Return the start screen."""
    title = Text("Forecasting, step by step")
    about = Text(
        "See how and why each number of a demand forecast is calculated, from moving averages to "
        "seasons and exponential smoothing. It follows chapter 2 of a Spanish textbook of "
        "operations management, that book's annex of solved problems and programs, a set of course "
        "notes and some lecture slides."
    )
    follow = link(
        Text("Follow the book's example"), address_of("steps", "st15", "traditional"), "button.main"
    )
    own_data = link(Text("Use your own data"), address_of("explore", "mine"), "button")
    introduction = tag(
        "div", tag("h1", title), tag("p.lead", about), tag("div.buttons", follow, own_data)
    )
    ways = [
        tag("li", link([tag("b", SECTIONS[name]), tag("span", text)], address_of(name), "card"))
        for name, text in WAYS_IN.items()
    ]
    return Screen(title, [tag("div.hero", introduction, _main_example()), tag("ul.cards", ways)])


def _main_example() -> Tag:
    forecast = BookFit("st15", "traditional", {"arithmetic": "quickbasic"}).run()
    title = Text("ST15, the textbook's main example: 40 months, and a year of forecasts")
    sse = Text("{name} = {value}", name="SSE", value=forecast.fit.sse)
    return tag(
        "div.card",
        figure(main_chart(forecast)._replace(title=title)),
        tag("div.equation", formula_lines([printed_equation(forecast)]), tag("p", with_terms(sse))),
    )
