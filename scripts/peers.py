"""Prints a table that compares Indri with Loris and sms-tools on the recordings given.

Run it through scripts/compare, which installs what it needs. docs/measurements.md explains the columns.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import loristrck
import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import ndimage, signal
from smstools.models import sineModel

Samples = NDArray[np.float64]
# One row for each peak: time, frequency, amplitude, phase.
Track = NDArray[np.float64]

PEAKS_PER_SECOND = 5000
EXCERPT_SECONDS = 3
# Resolution and window width in hertz; window and hop in samples.
LORIS_SETTINGS = [(20, 40), (40, 80), (40, 160), (80, 160), (60, 240), (90, 360), (150, 600)]
SMS_SETTINGS = [(401, 128), (601, 128), (1001, 128), (1001, 256), (2001, 256), (4001, 512)]


class Score(NamedTuple):
    waveform_db: float
    unphased_db: float
    wiggle_hz: float
    length_s: float


class Bench:
    """One excerpt. Every program's tracks are played by Indri's synthesiser and judged alike."""

    def __init__(self, indri: str, recording: Path, folder: Path) -> None:
        samples, self.rate = soundfile.read(recording, always_2d=True)
        mono = samples[: EXCERPT_SECONDS * self.rate].mean(axis=1)
        self.sound: Samples = np.pad(0.9 * mono / np.abs(mono).max(), self.rate // 10)
        self.indri, self.folder = indri, folder

    def run(self, *arguments: object) -> None:
        subprocess.run([self.indri, *map(str, arguments)], check=True, cwd=self.folder, capture_output=True)

    def own_tracks(self) -> list[Track]:
        soundfile.write(self.folder / "in.wav", self.sound, self.rate, "FLOAT")
        self.run("analyze", "in.wav", "-o", "out.indri", "--density", PEAKS_PER_SECOND)
        with np.load(self.folder / "out.indri") as file:
            rows = np.stack([file[f"peaks/{name}"] for name in ("time", "frequency", "amplitude", "phase")], axis=1)
            return np.split(rows, np.cumsum(file["tracks/peak_count"], dtype=int)[:-1])

    def peer_tracks(self) -> Iterator[list[Track]]:
        for resolution, width in LORIS_SETTINGS:
            hop = 1 / width
            found = loristrck.analyze(self.sound, self.rate, resolution, width, hoptime=hop, croptime=hop, ampfloor=-90)
            for partial in found:
                partial[:, 2] *= np.sqrt(1 - partial[:, 4])
            yield self.within_budget([partial[:, :4] for partial in found], hop)
        for size, step in SMS_SETTINGS:
            window = signal.windows.blackman(size)
            hz, db, phase = sineModel.sineModelAnal(
                self.sound, self.rate, window, 2 ** (2 * size).bit_length(), step, -90, 600, 0.01, 20, 0.01
            )
            hop = step / self.rate
            frames = np.stack(np.broadcast_arrays(hop * np.arange(len(hz))[:, None], hz, 2 * 10 ** (db / 20), phase), -1)
            runs, _ = ndimage.label(hz > 0, structure=[[0, 1, 0]] * 3)
            yield self.within_budget([frames[place][:, 0] for place in ndimage.find_objects(runs)], hop)

    def within_budget(self, tracks: list[Track], hop: float) -> list[Track]:
        """The strongest tracks, each with a silent birth and death, which are not counted."""
        budget = PEAKS_PER_SECOND * len(self.sound) / self.rate
        kept = []
        for track in sorted(tracks, key=lambda track: -float(np.mean(track[:, 2] ** 2))):
            budget -= len(track)
            if budget < 0:
                break
            birth, death = (
                [time + step, hz, 0, phase + 2 * np.pi * hz * step]
                for (time, hz, _, phase), step in ((track[0], -hop), (track[-1], hop))
            )
            whole = np.vstack([birth, track, death])
            kept.append(whole[whole[:, 0] >= 0])
        return kept

    def played(self, tracks: list[Track]) -> Samples:
        rows = np.vstack([np.insert(track, 0, number, axis=1) for number, track in enumerate(tracks)])
        np.savetxt(self.folder / "t.csv", rows, "%.17g", ",", header="track,time,frequency,amplitude,phase", comments="")
        self.run("render", "t.csv", "-o", "t.wav", "--rate", self.rate, "--bits", "float")
        model = soundfile.read(self.folder / "t.wav")[0]
        return np.append(model, np.zeros_like(self.sound))[: len(self.sound)]

    def score(self, tracks: list[Track]) -> Score:
        random = np.random.default_rng(0)
        unphased = [without_phases(track, random.random()) for track in tracks]
        spectra = [np.abs(signal.stft(x, nperseg=2048, noverlap=1536)[2]) for x in (self.sound, self.played(unphased))]
        return Score(closeness_db(self.sound, self.played(tracks)), closeness_db(*spectra), *looks(tracks))


def closeness_db(wanted: Samples, got: Samples) -> float:
    return float(20 * np.log10(np.linalg.norm(wanted) / np.linalg.norm(wanted - got)))


def without_phases(track: Track, first_turn: float) -> Track:
    turns = np.cumsum(np.append(first_turn, np.diff(track[:, 0]) * (track[1:, 1] + track[:-1, 1]) / 2))
    return np.column_stack([track[:, :3], 2 * np.pi * (turns % 1)])


def looks(tracks: list[Track]) -> tuple[float, float]:
    """The wiggle and the length, sampled each millisecond and weighted by brightness in a plot of 60 dB."""
    loudest = max(track[:, 2].max() for track in tracks)
    bell = signal.windows.hann(41)
    columns = []
    for track in tracks:
        times = np.arange(track[0, 0], track[-1, 0], 0.001)
        hz, amplitude = (np.interp(times, track[:, 0], track[:, field]) for field in (1, 2))
        wiggle = np.abs(hz - ndimage.convolve1d(hz, bell / bell.sum(), mode="nearest"))
        brightness = 1 + np.log10(np.maximum(amplitude / loudest, 1e-3)) / 3
        columns.append([wiggle, np.full_like(hz, np.log(np.ptp(track[:, 0]))), brightness])
    wiggle, log_length, brightness = np.hstack(columns)
    return float(np.average(wiggle, weights=brightness)), float(np.exp(np.average(log_length, weights=brightness)))


def row(name: str, own: Score, peer: Score) -> str:
    cells = (f"{ours:.{digits}f} / {theirs:.{digits}f}" for ours, theirs, digits in zip(own, peer, (1, 1, 1, 2), strict=True))
    return f"| {name} | {' | '.join(cells)} |"


def mean(scores: list[Score]) -> Score:
    table = np.array(scores)
    return Score(*table[:, :2].mean(axis=0), *np.exp(np.log(table[:, 2:]).mean(axis=0)))


def main(indri: str, *recordings: str) -> None:
    print("| Indri / the peers' best | Waveform, dB | Without phases, dB | Wiggle, Hz | Length, s |\n|---|---|---|---|---|")
    own, peers = [], []
    for recording in map(Path, recordings):
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(indri, recording, Path(folder))
            scores = [bench.score(tracks) for tracks in bench.peer_tracks() if tracks]
            peers.append(max(scores)._replace(unphased_db=max(score.unphased_db for score in scores)))
            own.append(bench.score(bench.own_tracks()))
        print(row(recording.stem, own[-1], peers[-1]), flush=True)
    print(row("**Mean**", mean(own), mean(peers)))


if __name__ == "__main__":
    main(*sys.argv[1:])
