"""Prints tables that compare Indri's stretches and transpositions with those of Rubber Band's R3 engine.

Run it through scripts/compare-edits, which installs what it needs. docs/measurements.md explains the columns.
"""

import argparse
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import fft, signal

Samples = NDArray[np.float64]

RATE = 44_100
EXCERPT_SECONDS = 3
TIMED_SECONDS = 30
# Each spectrogram has a window of so many samples, and so many bands to an equivalent rectangular bandwidth.
RESOLUTIONS = [(256, 1), (1024, 2), (4096, 6)]
HEARD_HZ = (50, 14_000)
RANGE_DB = 60
# Either program may be late or early by any of these numbers of samples, at no cost.
DELAYS = range(-256, 257, 32)


class Change(NamedTuple):
    factor: float = 1
    semitones: float = 0
    keeps_formants: bool = False

    def undone(self) -> "Change":
        return Change(1 / self.factor, -self.semitones, self.keeps_formants)


# A program makes the change to the first file, and writes the second.
Program = Callable[[Change, Path, Path], None]


def run(*command: object) -> None:
    subprocess.run([str(part) for part in command], check=True, capture_output=True)


def with_indri(indri: str, change: Change, source: Path, result: Path) -> None:
    analysis = result.with_suffix(".indri")
    step = f"transpose {change.semitones}" if change.semitones else f"stretch {change.factor}"
    run(indri, "analyze", source, "-o", analysis)
    run(indri, "edit", analysis, "-o", analysis, "--do", step + " --keep-formants" * change.keeps_formants)
    run(indri, "render", analysis, "-o", result, "--layers", "tracks,residual", "--bits", "float")


def with_rubber_band(change: Change, source: Path, result: Path) -> None:
    flags = ["--formant"] * change.keeps_formants + ["--centre-focus"] * (soundfile.info(source).channels > 1)
    run("rubberband", "--fine", "--ignore-clipping", "--time", change.factor, "--pitch", change.semitones, *flags, source, result)


def changed(program: Program, change: Change, sound: Samples) -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "source.wav"), Path(folder, "result.wav")
        soundfile.write(source, sound, RATE, "FLOAT")
        program(change, source, result)
        made: Samples = soundfile.read(result)[0]
    length = round(len(sound) * change.factor)
    return np.pad(made, (0, length))[:length]


def excerpt(recording: Path) -> Samples:
    samples, rate = soundfile.read(recording, always_2d=True)
    mono = signal.resample_poly(samples[: EXCERPT_SECONDS * rate].mean(axis=1), RATE, rate)
    mono *= signal.windows.tukey(len(mono), 0.02 * RATE / len(mono))
    return np.pad(0.4 * mono / np.abs(mono).max(), RATE // 5)


def band_powers(sound: Samples, centres: Samples, size: int, per_bandwidth: int) -> Samples:
    """The power around each of the centres, in bands of equal width on Glasberg and Moore's scale of pitch."""
    padded = np.pad(sound / np.sqrt(np.mean(sound**2)), size).astype(np.float32)
    frames = padded[centres.round().astype(int)[:, None] + size // 2 + np.arange(size)]
    powers = np.abs(fft.rfft(frames * np.hanning(size).astype(np.float32))) ** 2
    hz = fft.rfftfreq(size, 1 / RATE)
    heard = (hz >= HEARD_HZ[0]) & (hz <= HEARD_HZ[1])
    bands = np.floor(per_bandwidth * 21.4 * np.log10(1 + 0.00437 * hz[heard]))
    return np.add.reduceat(powers[:, heard], np.unique(bands, return_index=True)[1], axis=1)


def distance_db(wanted: Samples, got: Samples) -> float:
    """How far apart two spectrograms lie on average, when the wanted one is read at the other's pace."""

    def at_resolution(size: int, per_bandwidth: int, delay: int) -> float:
        centres = np.arange(RATE // 50, len(got) - RATE // 50, size // 2, dtype=np.float64)
        ideal = band_powers(wanted, centres * len(wanted) / len(got), size, per_bandwidth)
        actual = band_powers(got, centres + delay, size, per_bandwidth)
        floor = ideal.max() * 10 ** (-RANGE_DB / 10)
        counted = (ideal > floor) | (actual > floor)
        return float(np.abs(10 * np.log10((actual + floor) / (ideal + floor)))[counted].mean())

    delay = min(DELAYS, key=partial(at_resolution, *RESOLUTIONS[0]))
    return float(np.mean([at_resolution(*resolution, delay) for resolution in RESOLUTIONS]))


def there_and_back(program: Program, change: Change, sound: Samples) -> list[float]:
    there = changed(program, change, sound)
    on_tape = signal.resample(sound, round(len(sound) / 2 ** (change.semitones / 12)))
    return [distance_db(on_tape, there), distance_db(sound, changed(program, change.undone(), there))]


def plain_trials(program: Program, sound: Samples) -> list[float]:
    trips = [there_and_back(program, change, sound) for change in (Change(factor=1.5), Change(semitones=4))]
    return [*trips[0], *trips[1], distance_db(sound, changed(program, Change(semitones=0.01), sound))]


def voice_trials(program: Program, sound: Samples) -> list[float]:
    return [there_and_back(program, Change(semitones=step, keeps_formants=True), sound)[1] for step in (4, -4)]


def table(
    headings: list[str], recordings: list[Path], programs: list[Program], trials: Callable[[Program, Samples], list[float]]
) -> None:
    def row(name: str, figures: Samples) -> None:
        print(f"| {name} |", " | ".join(f"{own:.2f} / {peer:.2f}" for own, peer in figures.T), "|", flush=True)

    print("| Indri / Rubber Band, dB |", " | ".join(headings), "|")
    print("|---" * (len(headings) + 1) + "|")
    rows = []
    for recording in recordings:
        rows.append(np.array([trials(program, excerpt(recording)) for program in programs]))
        row(recording.stem, rows[-1])
    row("**Mean**", np.mean(rows, axis=0))
    print()


def timing(recording: Path, programs: list[Program]) -> None:
    samples, rate = soundfile.read(recording, always_2d=True)
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "source.wav"), Path(folder, "result.wav")
        soundfile.write(source, samples[: TIMED_SECONDS * rate], rate, "FLOAT")
        works = [partial(program, Change(factor=1.5), source, result) for program in programs]
        own, peer = (min(timeit.repeat(work, number=1, repeat=5)) for work in works)
    print(f"From WAV to stretched WAV: Indri {own:.2f} s, Rubber Band {peer:.2f} s, {peer / own:.1f} times as fast")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("indri")
    parser.add_argument("recordings", nargs="*", type=Path)
    parser.add_argument("--voices", nargs="+", type=Path)
    parser.add_argument("--timed", type=Path)
    arguments = parser.parse_args()
    programs: list[Program] = [partial(with_indri, arguments.indri), with_rubber_band]
    if arguments.recordings:
        headings = ["Stretched by 1.5", "And back", "Up 4 semitones", "And back", "Up a cent"]
        table(headings, arguments.recordings, programs, plain_trials)
    if arguments.voices:
        table(["Up 4 semitones and back", "Down 4 semitones and back"], arguments.voices, programs, voice_trials)
    if arguments.timed:
        timing(arguments.timed, programs)


if __name__ == "__main__":
    main()
