"""`basic-port simulate`."""

from argparse import ArgumentParser, Namespace

from ..analysis.simulation import simulate
from ..analysis.views import simulation_page
from ..messages import Text
from ..rendering.data import step_data, step_rows
from .output import show
from .parser import add_output, given, number

NUMBERS = {
    "alpha": Text("the constant that smooths the level and the MAD (default: 0.1)"),
    "beta": Text("smooth a slope too, as Holt does, with this constant"),
    "level": Text("the line's intercept (default: 100)"),
    "slope": Text("the line's slope (default: 0)"),
    "noise": Text("the standard deviation of the noise (default: 1)"),
    "shift": Text("a jump in the level half way through (default: 0)"),
}
COUNTS = {
    "length": Text("how many values (default: 100000)"),
    "seed": Text("the random seed (default: 1)"),
}


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    for name, summary in NUMBERS.items():
        parser.add_argument(f"--{name}", type=number, metavar="V", help=summary)
    for name, summary in COUNTS.items():
        parser.add_argument(f"--{name}", type=int, metavar="N", help=summary)
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """Show how each signal is distributed."""
    found = simulate(**given(args, NUMBERS | COUNTS))
    show(
        args,
        lambda _: simulation_page(found),
        lambda: {"settings": found.settings, "steps": [step_data(step) for step in found.steps]},
        lambda: step_rows(found.steps),
    )
    return 0
