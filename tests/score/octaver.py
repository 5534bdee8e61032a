"""Score the octaver's presets on synthetic notes and on recordings.

The measurements are those of peers/score_octaver.py in the data folder. Each row
shows the least and the greatest figure over the seeds.
"""

from __future__ import annotations

import argparse
import json
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean

Scores = dict[str, float]
Bounds = dict[str, tuple[float, float]]

INF = float("inf")
SHOWN = (
    "onset_delay_ms",
    "legato_delay_ms",
    "purity_notes_db",
    "purity_chords_db",
    "purity_vibrato_db",
    "spectral_error_notes_db",
    "level_error_db",
    "real_hnr_db",
    "real_wrong_pitch_percent",
)


@dataclass(frozen=True)
class Trial:
    """A sound, with the bounds that each seed and that the seeds' mean must keep."""

    name: str
    arguments: str
    ratio: float = 0.5
    each: Bounds = field(default_factory=dict)
    on_average: Bounds = field(default_factory=dict)


def goals(delay: float, floors: tuple[float, ...], ceilings: tuple[float, ...]) -> Bounds:
    """Name the goals of one octave down."""
    at_least = ("purity_notes_db", "purity_chords_db", "purity_vibrato_db", "real_hnr_db")
    at_most = ("spectral_error_notes_db", "level_error_db", "real_wrong_pitch_percent")
    return (
        {"onset_delay_ms": (0.0, delay), "legato_delay_ms": (0.0, delay)}
        | {key: (floor, INF) for key, floor in zip(at_least, floors, strict=True)}
        | {key: (0.0, ceiling) for key, ceiling in zip(at_most, ceilings, strict=True)}
    )


def means(onset: float, notes: float, chords: float, vibrato: float, recordings: float) -> Bounds:
    """Name the goals of the seeds' mean, one octave down."""
    return {
        "onset_delay_ms": (0.0, onset),
        "purity_notes_db": (notes, INF),
        "purity_chords_db": (chords, INF),
        "purity_vibrato_db": (vibrato, INF),
        "real_hnr_db": (recordings, INF),
        "real_wrong_pitch_percent": (0.0, 0.0),
    }


FAST = "--patch octave-down-fast"
CLEAN = "--patch octave-down-clean"
TRIALS = (
    Trial(
        "fast",
        FAST,
        each=goals(12, (43, 18, 13, 28), (1, 0.6, 0.5)),
        on_average=means(8.5, 47, 30, 16, 28.6),
    ),
    Trial(
        "balanced",
        f"{CLEAN} --set octaver.response=balanced",
        on_average=means(24.5, 55, 31, 25, 29.2),
    ),
    Trial(
        "clean",
        CLEAN,
        each=goals(46, (55, 30, 21, 29), (0.5, 0.3, 0.1)),
        on_average=means(45, 59, 33, 23, 29.4),
    ),
    Trial(
        "fast, a fifth up",
        f"{FAST} --set octaver.down=0 --set octaver.interval=7 --set octaver.interval_level=100",
        ratio=2 ** (7 / 12),
        on_average={"purity_notes_db": (41, INF), "purity_chords_db": (27, INF)},
    ),
    Trial(
        "clean, up",
        f"{CLEAN} --set octaver.down=0 --set octaver.up=100",
        ratio=2,
        each={"purity_notes_db": (50, INF)},
        on_average={"purity_chords_db": (26, INF)},
    ),
    # Within 3 dB of a floating-point model of the same vocoder, and under the thesis's delay.
    Trial(
        "original",
        "--patch octave-down-original",
        each={"onset_delay_ms": (0, 30), "real_hnr_db": (12.8, INF)},
        on_average={
            "purity_notes_db": (17, INF),
            "purity_chords_db": (3, INF),
            "purity_vibrato_db": (9, INF),
            "level_error_db": (0, 6.9),
        },
    ),
)


def score(trial: Trial, gatefold: Path, data: Path, seed: int, recordings: bool) -> Scores:
    """Run the scorer once."""
    render = f"{shlex.quote(str(gatefold))} render {trial.arguments} --audio {{in}} -o {{out}}"
    command = [sys.executable, str(data / "peers" / "score_octaver.py"), "--command", render]
    command += ["--seed", str(seed), "--ratio", str(trial.ratio)]
    if recordings:
        command += ["--audio", str(data / "audio")]
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    scores: Scores = json.loads(output.splitlines()[-1])
    return scores


def report(trial: Trial, runs: list[Scores]) -> bool:
    """Print a trial's figures, and tell whether it met its goals."""
    passed = all(run["valid"] for run in runs)
    print(trial.name if passed else f"{trial.name}: MISSED, not the shifted input")
    for key in SHOWN:
        figures = [run[key] for run in runs if key in run]
        if not figures:
            continue
        judged = [(figure, trial.each.get(key)) for figure in figures]
        judged.append((mean(figures), trial.on_average.get(key)))
        met = all(bounds[0] <= figure <= bounds[1] for figure, bounds in judged if bounds)
        spread = f"{min(figures):7.2f} to {max(figures):6.2f}, mean {mean(figures):6.2f}"
        print(f"  {key:26}{spread}{'' if met else '  MISSED'}", flush=True)
        passed &= met
    return passed


def main() -> int:
    """Run the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gatefold", type=Path, required=True, help="the command-line tool")
    parser.add_argument("--data", type=Path, required=True, help="holds peers/ and audio/")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--only", choices=[trial.name for trial in TRIALS], nargs="+")
    args = parser.parse_args()
    passed = True
    for trial in TRIALS:
        if args.only is None or trial.name in args.only:
            runs = [
                score(trial, args.gatefold, args.data, seed, index == 0 and trial.ratio < 1)
                for index, seed in enumerate(args.seeds)
            ]
            passed &= report(trial, runs)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
