"""Prints the package's copyright file: Indri's licence, then those of the crates and fonts in the program.

Every notice is copied from the crate that it covers. A crate whose terms cannot be found stops the script.
"""

import json
import re
import subprocess
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICE_NAME = re.compile(r"(un)?licen[sc]e|copying|copyright|notice", re.IGNORECASE)

# Debian keeps one copy of these, and packages point to it. Each is known by its title and its last words.
COMMON_LICENCES = {
    "Apache-2.0": r"Apache License\s+Version 2\.0, January 2004.*"
    r"(limitations under the License\.|accepting any such warranty or additional liability\.(\s+END OF TERMS AND CONDITIONS)?)",
    "MPL-2.0": r"Mozilla Public License,? [Vv]ersion 2\.0\s.*defined by\s+the Mozilla Public License, v\. 2\.0\.",
    "GPL-2": r"GNU GENERAL PUBLIC LICENSE\s+Version 2, June 1991.*instead of this License\.",
    "CC0-1.0": r"(Creative Commons Legal Code\s+)?CC0 1\.0 Universal.*use of the\s+Work\.",
}

# The terms of those crates that declare a licence but hold no copy of it.
STANDARD_TERMS = {
    "MIT": "Permission is hereby granted" + (ROOT / "LICENSE-MIT").read_text().split("Permission is hereby granted")[1],
    "Apache-2.0": "See /usr/share/common-licenses/Apache-2.0.",
    "Unlicense": "This is free and unencumbered software released into the public domain.",
}


@dataclass(frozen=True)
class Crate:
    name: str
    licence: str
    authors: list[str]
    repository: str | None
    folder: Path


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> Iterator[Crate]:
    """Macros, build scripts and tests leave nothing of their own in the program."""
    tree = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", "host-tuple"))
    for package in metadata["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name in linked and package["source"]:
            licence = package["license"] or "see its notice"
            yield Crate(name, licence, package["authors"], package["repository"], Path(package["manifest_path"]).parent)


def notices(crate: Crate) -> list[str]:
    named = [path for path in crate.folder.iterdir() if NOTICE_NAME.match(path.name)]
    bundled = [*crate.folder.glob("fonts/*.txt"), *crate.folder.glob("c_src/**/LICENSE")]
    paths = [*named, *(inner for path in named for inner in path.glob("*")), *bundled]
    texts = [path.read_text(errors="replace") for path in sorted(paths) if path.is_file()]
    if not named:
        offered = [terms for name, terms in STANDARD_TERMS.items() if name in re.split(r"[ /()]", crate.licence)]
        if not offered:
            sys.exit(f"{crate.name} holds no copy of its licence, {crate.licence}; add the terms to STANDARD_TERMS")
        texts.append(f"By the authors that are listed above.\n\n{offered[0]}")
    return [shortened(text) for text in texts]


def shortened(text: str) -> str:
    """Replaces a common licence by a pointer, and keeps any line of it that names a holder."""
    for name, pattern in COMMON_LICENCES.items():
        if found := re.search(pattern, text, re.DOTALL):
            holders = re.findall(r"^\s*(Copyright .*\d{4}.*)$", found[0], re.MULTILINE) if name == "Apache-2.0" else []
            text = text.replace(found[0], "\n".join([*holders, f"See /usr/share/common-licenses/{name}."]))
    return textwrap.dedent(text).strip()


def heading(title: str) -> None:
    print(f"\n{'=' * 79}\n{textwrap.fill(title, 79, break_on_hyphens=False)}\n{'=' * 79}\n")


def main() -> None:
    print("Indri is licensed under MIT or Apache-2.0, as you prefer.")
    print("Apache-2.0 is in /usr/share/common-licenses/Apache-2.0.\n")
    print((ROOT / "LICENSE-MIT").read_text().strip())

    heading("What the program contains")
    print("The Rust standard library, by the Rust Project Developers: MIT OR Apache-2.0.")
    print("The typeface Inter (ttf-inter) and egui's fonts (epaint_default_fonts).")
    print("These crates, unchanged. The source of each is at its address, and in Rust's")
    print("crate registry under its name and version. Their notices follow.\n")
    covered: defaultdict[str, list[str]] = defaultdict(list)
    wording: dict[str, str] = {}
    for crate in linked_crates():
        print(f"{crate.name}: {crate.licence}")
        for line in filter(None, [*crate.authors, crate.repository]):
            print(f"    {line}")
        for text in notices(crate):
            # Notices that differ only in their spacing are printed once.
            covered[wording.setdefault(" ".join(text.split()), text)].append(crate.name.replace(" v", "@"))
    for text, names in covered.items():
        heading(", ".join(dict.fromkeys(names)))
        print(text)


if __name__ == "__main__":
    main()
