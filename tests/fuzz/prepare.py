"""Writes each fuzzer's first inputs, and a dictionary of the words in its reader's source."""

import re
import sys
from pathlib import Path
from typing import Iterator

import meshio

SEEDS = Path(__file__).parent / "seeds"
ROOT = Path(__file__).parents[2]


def write_lines(corpus: Path) -> None:
    for number, line in enumerate((SEEDS / f"{corpus.name}s.txt").read_bytes().splitlines()):
        (corpus / f"line-{number}").write_bytes(line)


def write_meshes(corpus: Path) -> None:
    for seed in SEEDS.glob("labelled/*"):
        (corpus / seed.name).write_bytes(seed.read_bytes())
    for seed in SEEDS.glob("*.msh"):
        (corpus / seed.name).write_bytes(seed.read_bytes())
        (corpus / f"utf16-{seed.name}").write_text(seed.read_text(), encoding="utf-16")
        for version, binary in ("2.2", False), ("2.2", True), ("4.1", True):
            path = corpus / f"{version}-{binary}-{seed.name}"
            meshio.gmsh.write(path, meshio.gmsh.read(seed), version, binary, float_fmt="g")


def write_specs(corpus: Path) -> None:
    write_lines(corpus)
    for example in ROOT.glob("schema/examples/*.json"):
        (corpus / example.name).write_bytes(example.read_bytes())


def words(sources: str) -> Iterator[bytes]:
    for source in ROOT.glob(sources):
        yield from re.findall(rb'"([^"\s\\%]{1,24})"', source.read_bytes())


def prepare(folder: Path) -> None:
    for name, write_seeds, sources, quote in (
        ("formula", write_lines, "solver/formula/*.c", b""),
        ("mesh", write_meshes, "solver/mesh/[fgl]*.c", b""),
        ("spec", write_specs, "schema/*.c", b'"'),
    ):
        corpus = folder / "corpus" / name
        corpus.mkdir(parents=True, exist_ok=True)
        write_seeds(corpus)
        entries = {
            "".join(f"\\x{byte:02x}" for byte in quote + word + quote) for word in words(sources)
        }
        (folder / f"{name}.dict").write_text("".join(f'"{entry}"\n' for entry in sorted(entries)))


if __name__ == "__main__":
    prepare(Path(sys.argv[1]))
