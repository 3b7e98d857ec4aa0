"""Lists the strongest tracks of an .indri file: python read_analysis.py FILE.indri"""

import json
import sys

import numpy as np

MOST_TRACKS = 10


def main(path: str) -> None:
    with np.load(path) as file:
        description = json.loads(file["analysis.json"])
        ids = file["tracks/id"]
        # A column has the peaks of all tracks, one track after another.
        starts = np.cumsum(file["tracks/peak_count"], dtype=np.int64)[:-1]
        times, frequencies, amplitudes = (np.split(file[f"peaks/{name}"], starts) for name in ("time", "frequency", "amplitude"))

    print(f"{len(ids)} tracks in {description['duration']:.3f} s")
    sounding = [track for track in range(len(ids)) if amplitudes[track].any()]
    for track in sorted(sounding, key=lambda track: -amplitudes[track].max())[:MOST_TRACKS]:
        time, amplitude = times[track], amplitudes[track].astype(np.float64)
        hz = np.average(frequencies[track], weights=amplitude**2)
        print(f"track {ids[track]}: {time[0]:.3f} to {time[-1]:.3f} s, {hz:.1f} Hz, {20 * np.log10(amplitude.max()):.1f} dB")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
