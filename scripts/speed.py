"""Prints a table that times Indri's whole commands, files included, beside Loris in memory.

Run it through scripts/measure-speed, which installs what it needs. docs/measurements.md explains the rows.
"""

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import loristrck
import numpy as np
import soundfile
from numpy.typing import NDArray

Samples = NDArray[np.float64]

RUNS = 5
ANALYSED_SECONDS = 30
# The resolution and the window width, in hertz.
LORIS_SETTING = (90, 360)
RENDERED_TRACKS, RENDERED_SECONDS, RENDERED_RATE = 1000, 5, 44_100


def quickest(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=RUNS))


def run(*command: object) -> None:
    subprocess.run([str(part) for part in command], check=True, stdout=subprocess.DEVNULL)


def row(work: str, own: float, peer: float) -> None:
    print(f"| {work} | {own:.2f} s | {peer:.2f} s | {peer / own:.1f} |", flush=True)


def analyses(indri: str, sound: Samples, rate: int) -> None:
    mono = np.resize(sound.mean(axis=1), ANALYSED_SECONDS * rate)
    soundfile.write("mono.wav", mono, rate, "FLOAT")
    resolution, width = LORIS_SETTING
    peer = quickest(lambda: loristrck.analyze(mono, rate, resolution, width, hoptime=1 / width, croptime=1 / width, ampfloor=-90))
    for method in ("adaptive", "lemur"):
        own = quickest(partial(run, indri, "analyze", "mono.wav", "-o", "mono.indri", "--method", method))
        row(f"Analyse {ANALYSED_SECONDS} s, `{method}`", own, peer)


def wavering(hz: float, times: Samples) -> Samples:
    """A swell with vibrato, as rows of time, frequency, amplitude, phase and bandwidth."""
    beat = 2 * np.pi * (4 + hz % 3)
    frequency, turns = hz * (1 + 0.004 * np.cos(beat * times)), hz * (times + 0.004 * np.sin(beat * times) / beat)
    return np.column_stack([times, frequency, 0.001 * np.hanning(len(times)), 2 * np.pi * (turns % 1), np.zeros_like(times)])


def rendering(indri: str) -> None:
    times = np.linspace(0, RENDERED_SECONDS, 100 * RENDERED_SECONDS + 1, dtype=np.float64)
    tracks = [wavering(hz, times) for hz in np.random.default_rng(0).uniform(60, 16_000, RENDERED_TRACKS)]
    rows = np.vstack([np.insert(track, 0, number, axis=1) for number, track in enumerate(tracks)])
    np.savetxt("crowd.csv", rows, "%.17g", ",", header="track,time,frequency,amplitude,phase,bandwidth", comments="")
    run(indri, "convert", "crowd.csv", "crowd.indri")
    own = quickest(partial(run, indri, "render", "crowd.indri", "-o", "crowd.wav", "--rate", RENDERED_RATE, "--bits", "float"))
    peer = quickest(lambda: loristrck.synthesize(tracks, RENDERED_RATE))
    row(f"Render {RENDERED_TRACKS:,} tracks of {RENDERED_SECONDS} s", own, peer)


def long_sounds(indri: str, sound: Samples, rate: int) -> None:
    """Leaves long.wav and long.indri, of ten minutes."""
    print("\n| Analyse stereo | Time | Processor time |\n|---|---|---|")
    minute = np.resize(sound[:, [0, -1]], (60 * rate, 2))
    for minutes in (1, 10):
        with soundfile.SoundFile("long.wav", "w", rate, 2, "PCM_24") as file:
            for _ in range(minutes):
                file.write(minute)
        started = time.perf_counter()
        process = subprocess.Popen([indri, "analyze", "long.wav", "-o", "long.indri"], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("the analysis failed")
        seconds, processor = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
        print(f"| {minutes} min | {seconds:.1f} s | {processor:.1f} s |", flush=True)
    # A child's figure is never under this process's own, so it would mislead for the one minute.
    print(f"\nThe ten minutes take {usage.ru_maxrss * 1024 / 1e9:.2f} GB at most.", flush=True)


def main(indri: str, recording: str, folder: str) -> None:
    sound, rate = soundfile.read(recording, always_2d=True)
    indri = str(Path(indri).resolve())
    os.chdir(folder)
    print("| Work | Indri | Loris | Times as fast |\n|---|---|---|---|")
    analyses(indri, sound, rate)
    rendering(indri)
    long_sounds(indri, sound, rate)


if __name__ == "__main__":
    main(*sys.argv[1:])
