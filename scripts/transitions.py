"""Measures whether a library is closer to a recording than a cross-fade is, around changes of note.

A library is built from one half of the recording and performs the notes of the other half.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
import soundfile
from numpy.typing import NDArray

Samples = NDArray[np.float64]

WINDOW = 2048
# Spectra are taken at these times from each change of note.
OFFSETS = np.arange(-0.06, 0.1001, 0.01)
# Semitone bands from G3 to C9, as MIDI numbers.
BANDS = np.arange(55, 121)
# Levels further than this under a change's loudest band count as that.
RANGE_DB = 50.0


def run(indri: Path, *arguments: object) -> str:
    return subprocess.run([indri, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout


def band_powers(samples: Samples, rate: int, times: list[float], tuning: float) -> Samples:
    """Indexed by change of note, offset and band. The channels' powers are added."""
    padded = np.pad(samples, ((WINDOW, rate), (0, 0)))
    starts = np.round(np.add.outer(times, OFFSETS) * rate).astype(int) + WINDOW // 2
    pitches = 69 + 12 * np.log2(np.maximum(np.fft.rfftfreq(2 * WINDOW, 1 / rate), 1) / 440) - tuning
    bands = np.maximum(1 - np.abs(np.subtract.outer(pitches, BANDS)), 0)
    window = np.hanning(WINDOW)[:, None]
    frames = (padded[row[:, None] + np.arange(WINDOW)] * window for row in starts)
    return np.array([(np.abs(np.fft.rfft(frame, 2 * WINDOW, axis=1)) ** 2).sum(axis=2) @ bands for frame in frames])


def errors(recorded: Samples, performed: Samples) -> Samples:
    """For each change of note, the mean difference of level in dB, once the two have the same power there."""
    wanted, got = (powers / powers.mean(axis=(1, 2), keepdims=True) for powers in (recorded, performed))
    floor = wanted.max(axis=(1, 2), keepdims=True) * 10 ** (-RANGE_DB / 10)
    return np.asarray(np.abs(10 * np.log10(np.maximum(got, floor) / np.maximum(wanted, floor))).mean(axis=(1, 2)))


def write_score(source: Path, target: Path, tuning: float, parted: bool) -> None:
    """The score at the player's tuning. If `parted`, each note ends 3 ms before the next."""
    now, events = 0, []
    for message in mido.MidiFile(source).tracks[0]:
        now += message.time
        if message.type in ("note_on", "note_off"):
            events.append((now, message))
    if parted:
        starts = [(tick, message) for tick, message in events if message.type == "note_on"]
        ends = [tick for tick, message in events if message.type == "note_off"]
        limits = [tick - 3 for tick, _ in starts[1:]] + [ends[-1]]
        offs = [(min(end, limit), mido.Message("note_off", note=on.note)) for (_, on), end, limit in zip(starts, ends, limits)]
        events = sorted(starts + offs, key=lambda event: event[0])
    events.insert(0, (0, mido.Message("pitchwheel", pitch=round(4096 * tuning))))
    deltas = np.diff([0] + [tick for tick, _ in events])
    track = mido.MidiTrack(message.copy(time=int(delta)) for (_, message), delta in zip(events, deltas))
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(target)


def measure(indri: Path, known: Samples, unknown: Samples, rate: int, folder: Path) -> None:
    soundfile.write(folder / "known.wav", known, rate, "FLOAT")
    soundfile.write(folder / "unknown.wav", unknown, rate, "FLOAT")
    run(indri, "library", "add", folder / "library", folder / "known.wav")
    run(indri, "analyze", folder / "unknown.wav", "-o", folder / "unknown.indri")
    run(indri, "notes", folder / "unknown.indri", "-o", folder / "notes.mid")
    notes = json.loads(run(indri, "notes", folder / "unknown.indri", "--json"))["notes"]
    tuning = float(np.median([note["pitch"] - round(note["pitch"]) for note in notes]))

    def perform(parted: bool, *flags: object) -> Samples:
        write_score(folder / "notes.mid", folder / "score.mid", tuning, parted)
        run(indri, "perform", folder / "library", folder / "score.mid", "-o", folder / "out.wav", "--rate", rate, *flags)
        return np.asarray(soundfile.read(folder / "out.wav", always_2d=True)[0])

    sounds = [perform(False, "--report", folder / "report.json")]
    sounds += [perform(False, "--join", "crossfade"), perform(True, "--threshold", 0)]
    report = json.loads((folder / "report.json").read_text())["transitions"]
    times, hits = [row["time"] for row in report], np.array([row["hit"] for row in report])
    recorded = band_powers(unknown, rate, times, tuning)
    library, crossfade, plain = (errors(recorded, band_powers(sound, rate, times, tuning)) for sound in sounds)
    for name, chosen in (("all", hits | ~hits), ("hits", hits), ("misses", ~hits)):
        if chosen.any():
            figures = " | ".join(f"{error[chosen].mean():.2f} dB" for error in (library, crossfade, plain))
            print(f"| {name} | {chosen.sum()} | {figures} | {np.mean(library[chosen] < crossfade[chosen]):.0%} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indri", type=Path, help="the program")
    parser.add_argument("recording", type=Path, help="a solo line")
    arguments = parser.parse_args()
    samples, rate = soundfile.read(arguments.recording, always_2d=True)
    halves = samples[: len(samples) // 2], samples[len(samples) // 2 :]
    for title, (known, unknown) in (("first", halves), ("second", halves[::-1])):
        print(f"\nWith a library from the {title} half:\n")
        print("| Changes | Count | Library | Cross-fade | Release and attack | Library closer than cross-fade |")
        print("|---|---|---|---|---|---|")
        with tempfile.TemporaryDirectory() as folder:
            measure(arguments.indri, known, unknown, rate, Path(folder))


if __name__ == "__main__":
    main()
