"""`basic-port simulate`."""

from argparse import ArgumentParser, Namespace

from ..messages import Text
from ..methods.simulation import simulate
from ..rendering.data import step_data, step_rows
from ..rendering.page import Block, Page, Paragraph, step_blocks
from .output import show
from .parser import add_output, number

NUMBERS = {
    "alpha": "the constant that smooths the level and the MAD (default: 0.1)",
    "beta": "smooth a slope too, as Holt does, with this constant",
    "level": "the line's intercept (default: 100)",
    "slope": "the line's slope (default: 0)",
    "noise": "the standard deviation of the noise (default: 1)",
    "shift": "a jump in the level half way through (default: 0)",
}
COUNTS = {"length": "how many values (default: 100000)", "seed": "the random seed (default: 1)"}


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    for name, summary in NUMBERS.items():
        parser.add_argument(f"--{name}", type=number, metavar="V", help=summary)
    for name, summary in COUNTS.items():
        parser.add_argument(f"--{name}", type=int, metavar="N", help=summary)
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """Show how each signal is distributed."""
    given = {name: v for name in NUMBERS | COUNTS if (v := getattr(args, name)) is not None}
    settings, steps = simulate(**given)
    used = [Text("--{name} {value}", name=n, value=v) for n, v in settings.items() if v is not None]
    blocks: list[Block] = [Paragraph(Text("Settings: {settings}.", settings=used))]
    blocks += [block for step in steps for block in step_blocks(step)]
    show(
        args,
        lambda _: Page(Text("Simulated tracking signals"), blocks),
        lambda: {"settings": settings, "steps": [step_data(step) for step in steps]},
        lambda: step_rows(steps),
    )
    return 0
