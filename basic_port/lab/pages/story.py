"""What a lab is about, in the words that its pages and its workbook share."""

from ...messages import Text
from ...rendering.page import Paragraph
from ..students import Student
from ..worksheet.assignment import Assignment

TITLES = {
    "traditional": Text("Trend and seasons: the traditional procedure"),
    "improved": Text("Trend and seasons: minimising the SSE"),
    "shiskin": Text("Trend and seasons: Shiskin's method"),
    "additive": Text("Trend and additive seasons"),
    "winters": Text("Winters' method"),
    "ses": Text("Simple exponential smoothing"),
}
PRODUCTS = (
    Text("bicycles"),
    Text("pallets of floor tiles"),
    Text("boxes of candles"),
    Text("tonnes of fertiliser"),
    Text("barrels of olive oil"),
)
SPANS = {1: Text("year"), 2: Text("half-year"), 4: Text("quarter"), 12: Text("month")}


def for_student(student: Student) -> Paragraph:
    """Whose page it is."""
    return Paragraph(Text("Student: {who}", who=student.who))


def story(assignment: Assignment) -> Text:
    """An invented firm, its product and its need."""
    return Text(
        "A wholesaler has counted the {product} that it sold in each {span}: x(t), from t = 1 to "
        "{n}. To plan its orders, it needs a forecast as far as t = {last}, and a measure of how "
        "well the model has fitted the past.",
        product=PRODUCTS[assignment.x[0] % len(PRODUCTS)],
        span=SPANS.get(assignment.period, Text("period")),
        n=len(assignment.x),
        last=len(assignment.x) + assignment.period,
    )


def constants(assignment: Assignment) -> list[tuple[str, float]]:
    """A smoother's constants, by their symbols."""
    symbols = {"alpha": "α", "beta": "β", "gamma": "γ"}
    return [
        (symbol, assignment.given[name])
        for name, symbol in symbols.items()
        if name in assignment.given
    ]
