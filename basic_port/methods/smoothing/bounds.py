"""The textbook's bounds on Winters' constants, 0 < β ≤ α ≤ γ < 1 (2.1.6.7)."""

from collections.abc import Mapping

from ...messages import InputError

MARGIN = 0.01  # the bounds are strict, so tuning stops this far from 0 and from 1
ORDER = ("beta", "alpha", "gamma")


def is_in_order(constants: Mapping[str, float]) -> bool:
    """Whether the constants that are there keep the bounds."""
    values = [constants[name] for name in ORDER if name in constants]
    return values == sorted(values) and all(0 < value < 1 for value in values)


def check_order(given: Mapping[str, float]) -> None:
    """Refuse given constants that break the bounds."""
    if not is_in_order(given):
        raise InputError("--bounded asks for 0 < β ≤ α ≤ γ < 1, and the constants given break that")


def in_order(shares: Mapping[str, float], given: Mapping[str, float]) -> dict[str, float]:
    """The constants that lie these shares of the way through what the bounds leave them.

    So a search from 0 to 1 along each axis covers the bounds, and nothing else.

    >>> in_order({"beta": 1, "gamma": 0}, {"alpha": 0.2})
    {'alpha': 0.2, 'beta': 0.2, 'gamma': 0.2}
    """
    lowest, highest = min([MARGIN, *given.values()]), max([1 - MARGIN, *given.values()])

    def between(name: str, low: float, high: float) -> float:
        if name in given:
            return given[name]
        return high if shares[name] == 1 else low + shares[name] * (high - low)

    alpha = between("alpha", given.get("beta", lowest), given.get("gamma", highest))
    beta, gamma = between("beta", lowest, alpha), between("gamma", alpha, highest)
    return {"alpha": alpha, "beta": beta, "gamma": gamma}
