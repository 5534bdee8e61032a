"""Refits the polynomials and the half-band filters, and checks the terms in the Rust source against the fits.

    python dsp/fit/polynomials.py

It needs numpy and scipy. The terms are part of the released sound, so they never change: this
shows where they came from, and is the place from which to fit a new one.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.special import ellipj, ellipk

Array = NDArray[np.float64]

SOURCES = Path(__file__).resolve().parents[1] / "src"
NUMBER = re.compile(r"-?\d+\.[\d_]+")


def terms_in_source(pattern: str) -> Array:
    """The decimals in the first group of `pattern`, which must match in exactly one place."""
    texts = (path.read_text(encoding="utf-8") for path in SOURCES.rglob("*.rs"))
    found = [match for text in texts for match in re.findall(pattern, text, re.DOTALL)]
    if len(found) != 1:
        raise SystemExit(f"{pattern} matches {len(found)} places under {SOURCES}")
    return np.array([float(number) for number in NUMBER.findall(found[0])])


def solve(cost: Array, rows: Array, limits: Array, total: float | None = None) -> Array:
    """Minimises `cost·x` with `rows·x ≤ limits`, and with `Σx = total` if that is given."""
    equality = (None, None) if total is None else (np.ones((1, len(cost))), [total])
    result = linprog(cost, rows, limits, *equality, bounds=(None, None))
    if not result.success:
        raise SystemExit(f"the linear programme failed: {result.message}")
    return np.array(result.x)


@dataclass(frozen=True)
class Curve:
    """`constant + Σ terms[n]·x^powers[n]`, minimax in relative error over 401 points."""

    name: str
    function: Callable[[Array], Array]
    span: tuple[float, float]
    constant: float
    powers: tuple[int, ...]
    # The relative error that its Rust comment promises.
    limit: float

    def system(self, points: int) -> tuple[Array, Array]:
        """A and b, such that `A·terms − b` is the relative error at each point."""
        x = np.linspace(*self.span, points)
        exact = self.function(x)
        return x[:, None] ** np.array(self.powers) / exact[:, None], 1 - self.constant / exact

    def error(self, terms: Array) -> float:
        basis, target = self.system(100_001)
        return float(np.abs(basis @ terms - target).max())

    def fit(self) -> Array:
        basis, target = self.system(401)
        # The solver's tolerance is near the error itself, so it corrects a least-squares fit.
        start = np.linalg.lstsq(basis, target, rcond=None)[0]
        residue = target - basis @ start
        scale, bound = np.abs(residue).max(), -np.ones((len(target), 1))
        cost = np.append(np.zeros(len(start)), 1.0)
        rows = np.block([[basis, bound], [-basis, bound]])
        correction = solve(cost, rows, np.concatenate([residue, -residue]) / scale)
        return np.array(start + scale * correction[:-1])

    def check(self) -> bool:
        """Whether the fit gives all nine decimals of the source, and keeps its promise."""
        source = terms_in_source(rf"fn {self.name}\b[^{{]*\{{[^}}]*?const TERMS:[^=]*=\s*\[(.*?)]")
        fitted = np.round(self.fit(), 9)
        print(self.name)
        for label, terms in (("source", source), ("refit", fitted)):
            digits = " ".join(f"{term:12.9f}" for term in terms)
            print(f"  {label:6} {digits}  relative error {self.error(terms):.3e}")
        return np.array_equal(source, fitted) and self.error(source) <= self.limit


CURVES = (
    Curve("exp2", lambda x: np.exp2(x / 4), (-2, 2), 1, (1, 2, 3, 4), 2 ** (0.005 / 1200) - 1),
    Curve("quarter_sine", lambda x: np.sin(np.pi / 2 * x), (0.001, 1), 0, (1, 3, 5, 7), 1e-6),
    Curve("reciprocal", lambda x: 1 / (1 + x), (0, 0.71), 1, (1, 2, 3, 4), 1e-4),
)

# The oscillator's edge is `Σ terms[n]·x^(2n+1)` for x from −1 to 1, and the terms sum to 1.
# Frequencies are shares of the sample rate.
EDGE_POWERS = np.arange(1, 12, 2)
EDGE_REACH_FRAMES = 2.5
PASSBAND = np.linspace(0, 0.36, 361)
MOST_LIFT = 1.035
# What folds to below 10 kHz at 44.1 kHz, and the fundamental of C7 there.
STOPBAND = np.linspace(1 - 10_000 / 44_100, 6, 5000)
FUNDAMENTAL = 2093 / 44_100
ALIAS_DB = -83.0


def decibels(gain: float) -> float:
    return float(20 * np.log10(gain))


def edge_response(
    frequencies: Array, powers: NDArray[np.int_] = EDGE_POWERS, reach: float = EDGE_REACH_FRAMES
) -> Array:
    """Each term's gain at each frequency: the Fourier transform of its slope."""
    nodes, weights = np.polynomial.legendre.leggauss(100)
    x = (nodes + 1) / 2
    slopes = powers * x[:, None] ** (powers - 1)
    waves = np.cos(2 * np.pi * reach * np.outer(frequencies, x))
    return np.array((waves * weights / 2) @ slopes)


def check_edge() -> bool:
    """Whether the source meets the programme's limits, and its optimum, to within 0.01 dB.

    The optimum is so flat that the terms move in their second decimal with the frequencies at which
    the limits are applied, so the responses are compared and not the digits.
    """
    passed = edge_response(PASSBAND)
    # A saw's harmonics fall as 1/f.
    aliases = edge_response(STOPBAND) * (FUNDAMENTAL / STOPBAND)[:, None]
    scaled = aliases / 10 ** (ALIAS_DB / 20)
    rows = np.vstack([scaled, -scaled, passed / MOST_LIFT])
    fitted = solve(-passed[-1], rows, np.ones(len(rows)), total=1.0)
    source = terms_in_source(r"const EDGE:[^=]*=[^\[]*\[(.*?)\]")
    source = np.append(source, 1 - source.sum())

    print("EDGE")
    figures = []
    for label, terms in (("source", source), ("refit", fitted)):
        gains = passed @ terms
        top, lift, alias = map(decibels, (gains[-1], gains.max(), np.abs(aliases @ terms).max()))
        digits = " ".join(f"{term:10.6f}" for term in terms)
        print(f"  {label:6} {digits}")
        print(f"         in dB: {top:.3f} at 0.36 of the rate, {lift=:.3f}, {alias=:.3f}")
        figures.append((top, lift, alias))
    return bool(np.allclose(figures[0], figures[1], rtol=0, atol=0.01))


def check_fine_edge() -> bool:
    """The same for the edge of `high` quality, which has the least alias that a flat response allows.

    It reaches three samples each way, at 96 kHz.
    """
    powers, reach = np.arange(1, 14, 2), 3.0
    passed = edge_response(np.linspace(0, 19 / 96, 50), powers, reach)
    # What folds to below 20 kHz, against the fundamental of C8, in units of −100 dB.
    stopband = np.linspace(76 / 96, 6, 2500)
    aliases = edge_response(stopband, powers, reach) * (4186 / 96_000 / stopband)[:, None] * 1e5
    rows = np.vstack([aliases, -aliases, passed, -passed])
    worst = np.concatenate([-np.ones(2 * len(aliases)), np.zeros(2 * len(passed))])
    most, least = np.full(len(passed), 10 ** (0.3 / 20)), np.full(len(passed), 10 ** (-0.2 / 20))
    limits = np.concatenate([np.zeros(2 * len(aliases)), most, -least])
    unit = np.append(np.ones(len(powers)), 0)
    result = linprog(1 - unit, np.column_stack([rows, worst]), limits, [unit], [1], bounds=(None, None))
    source = terms_in_source(r"const FINE_EDGE:[^=]*=[^\[]*\[(.*?)\]")
    source = np.append(source, 1 - source.sum())

    print("FINE_EDGE")
    figures = []
    for label, terms in (("source", source), ("refit", result.x[:-1])):
        figures.append(decibels(np.abs(aliases @ terms).max()) - 100)
        print(f"  {label:6} {' '.join(f'{term:10.6f}' for term in terms)}  alias {figures[-1]:.2f} dB")
    return abs(figures[0] - figures[1]) < 0.1


# Each half-band filter's allpasses, and the width of its transition as a share of the higher rate.
HALF_BANDS = {"FIRST_UP": (6, 0.13), "SECOND_UP": (4, 0.25), "FIRST_DOWN": (2, 0.28), "LAST_DOWN": (8, 0.046)}


def check_half_band(name: str) -> bool:
    """Whether the source has the squared poles of the elliptic filter, to its eight decimals."""
    count, width = HALF_BANDS[name]
    selectivity = np.tan((1 - 2 * width) * np.pi / 4) ** 2
    m = selectivity**2
    sn, cn, dn, _ = ellipj(2 * ellipk(m) * np.arange(1, count + 1) / (2 * count + 1), m)
    damping = cn * dn / (1 + selectivity * sn**2)
    fitted = (1 - damping) / (1 + damping)
    source = np.sort(terms_in_source(rf"const {name}:[^=]*=(.*?);"))
    print(name)
    for label, terms in (("source", source), ("refit", fitted)):
        print(f"  {label:6} {' '.join(f'{term:10.8f}' for term in terms)}")
    return bool(np.allclose(source, fitted, rtol=0, atol=1e-8))


def main() -> int:
    results = {curve.name: curve.check() for curve in CURVES} | {"EDGE": check_edge()}
    results["FINE_EDGE"] = check_fine_edge()
    results |= {name: check_half_band(name) for name in HALF_BANDS}
    failed = [name for name, agrees in results.items() if not agrees]
    if failed:
        print(f"error: the source differs from the fit: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
