"""Constructs a plucked A3 with vibrato, as an .indri file: python construct_analysis.py OUT.indri"""

import json
import sys
import zipfile

import numpy as np

SECONDS = 2.0
FRAMES = 401
HARMONICS = 8


def main(path: str) -> None:
    # Each array of peaks has a row for each track, and a column for each frame.
    number, time = np.meshgrid(np.arange(1, HARMONICS + 1), np.linspace(0, SECONDS, FRAMES), indexing="ij")
    frequency = 220 * number * 2 ** (20 / 1200 * np.sin(2 * np.pi * 5.5 * time))
    amplitude = 0.3 / number * np.exp(-number * time)
    amplitude[:, [0, -1]] = 0  # the birth and the death

    # Indri plays through the phases that it is given, so they must follow the frequencies.
    turns = np.zeros_like(time)
    turns[:, 1:] = np.cumsum((frequency[:, :-1] + frequency[:, 1:]) / 2 * np.diff(time), axis=1)

    columns = {
        "tracks/id": number[:, 0].astype("<u8"),
        "tracks/channel": np.zeros(HARMONICS, "<u2"),
        "tracks/peak_count": np.full(HARMONICS, FRAMES, "<u8"),
        "peaks/time": time.astype("<f8"),
        "peaks/frequency": frequency.astype("<f8"),
        "peaks/amplitude": amplitude.astype("<f4"),
        "peaks/phase": (2 * np.pi * (turns % 1)).astype("<f4"),
        "peaks/bandwidth": np.zeros_like(time, "<f4"),
        "peaks/label": number.astype("<u2"),
    }
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("analysis.json", json.dumps({"format_version": 1, "duration": SECONDS, "rate": 48000}))
        for name, values in columns.items():
            with file.open(f"{name}.npy", "w") as entry:
                np.save(entry, values.ravel())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
