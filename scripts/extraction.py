"""Measures how well `indri extract` takes a note out of a mix, and prints a table in Markdown."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

Samples = NDArray[np.float64]

RATE = 44_100
# Of the mix, and of the note in it.
MIX_SECONDS = 3.5
NOTE_START, LONGEST_NOTE = 0.8, 2.0
# Each note is mixed with so many excerpts of each accompaniment.
EXCERPTS = 3
# How the note is marked: seconds added to its start and its end, and semitones to its pitch.
MARKS = {"Marked exactly": (0.0, 0.0, 0.0), "0.1 s short, sharp": (0.1, -0.1, 0.6), "0.15 s long, flat": (-0.15, 0.15, -0.6)}


def mono(path: Path) -> Samples:
    samples, rate = soundfile.read(path, always_2d=True)
    if rate != RATE:
        raise SystemExit(f"{path}: the rate must be {RATE} Hz")
    return np.asarray(samples.mean(axis=1), dtype=np.float64)


def ratio_db(indri: Path, folder: Path, note: Samples, rest: Samples, mark: str) -> float:
    """A note that is not found counts as silence."""
    soundfile.write(folder / "mix.wav", note + rest, RATE, "FLOAT")
    arguments: list[str | Path] = ["extract", folder / "mix.wav", "--note", mark, "-o", folder / "note.wav", "--bits", "float"]
    found = subprocess.run([indri, *arguments], check=False).returncode == 0
    error = note - mono(folder / "note.wav") if found else note
    return float(10 * np.log10(np.sum(note**2) / np.sum(error**2)))


def ratios_db(indri: Path, solo: Samples, pitch: float, backings: list[Samples]) -> Samples:
    """A row for each mix, and a column for each way of marking."""
    random, rows = np.random.default_rng(0), []
    solo = solo[: int(LONGEST_NOTE * RATE)]
    solo = solo * np.minimum(1, np.arange(len(solo))[::-1] / (0.01 * RATE))
    first, frames, end = int(NOTE_START * RATE), int(MIX_SECONDS * RATE), NOTE_START + len(solo) / RATE
    note = np.pad(0.05 * solo / solo.std(), (first, frames - first - len(solo)))
    marks = [f"{NOTE_START + early}:{end + late}:{pitch + sharp}" for early, late, sharp in MARKS.values()]
    with tempfile.TemporaryDirectory() as folder:
        for backing in backings * EXCERPTS:
            rest = backing[random.integers(len(backing) - frames) :][:frames]
            rest = 0.05 * rest / rest[first : first + len(solo)].std()
            rows.append([ratio_db(indri, Path(folder), note, rest, mark) for mark in marks])
    return np.array(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indri", type=Path)
    parser.add_argument("--notes", nargs="+", required=True, metavar="FILE:PITCH", help="single notes, with MIDI numbers")
    parser.add_argument("--backings", nargs="+", required=True, type=Path, metavar="FILE")
    arguments = parser.parse_args()
    backings = [mono(path) for path in arguments.backings]
    print(f"| Note | {' | '.join(MARKS)} |\n|---|{'---|' * len(MARKS)}")
    for given in arguments.notes:
        name, pitch = given.rsplit(":", 1)
        ratios = ratios_db(arguments.indri, mono(Path(name)), float(pitch), backings)
        print(f"| {Path(name).stem} | {' | '.join(f'{column.mean():.1f} ({column.min():.1f})' for column in ratios.T)} |")


if __name__ == "__main__":
    main()
