"""Prints the file NOTICES: the licences of the libraries that the command and the Python package link."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

TARGETS = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc", "aarch64-apple-darwin"]
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice)(?!.*\.rs$)", re.IGNORECASE)
HEAD = """\
Minora is under the MIT licence or the Apache licence 2.0, at your option. Its binaries also contain Rust's
standard library, under the same terms, and the libraries below. Where a library offers a choice that
includes MIT, that text is given.

A build with the feature `gmp` also links GMP and the crates rug and gmp-mpfr-sys, which are under the
LGPL, version 3 or later. Whoever passes such a binary on must meet that licence too."""


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def linked() -> list[dict[str, Any]]:
    """Other people's packages that end up in a binary."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--workspace", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    names = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [own for own in packages if own["source"] and (own["name"], f"v{own['version']}") in names]


def texts(package: dict[str, Any]) -> list[str]:
    """A package's licences, with those of the C code that it carries."""
    folder = Path(package["manifest_path"]).parent
    files = sorted(path for path in folder.rglob("*") if path.is_file() and LICENCE_FILE.match(path.name))
    if any("MIT" in path.name.upper() for path in files) and re.search(
        "MIT( OR |/)|( OR |/)MIT", package["license"]
    ):
        files = [path for path in files if not re.search("APACHE|ZLIB|0BSD", path.name.upper())]
    found = [
        "\n".join(map(str.rstrip, path.read_text(encoding="utf-8").strip().splitlines())) for path in files
    ]
    authors = ", ".join(re.sub(" *<.*", "", author) for author in package["authors"]) or "its authors"
    return found or [f"By {authors}, under {package['license']}. The package has no text of its own."]


def main() -> None:
    users: dict[str, tuple[str, set[str]]] = {}
    for package in sorted(linked(), key=lambda own: (own["name"], own["version"])):
        for text in texts(package):
            users.setdefault(" ".join(text.split()), (text, set()))[1].add(package["name"])
    sections = [f"{', '.join(sorted(names))}\n\n{text}" for text, names in users.values()]
    print(HEAD, *sections, sep=f"\n\n{'-' * 100}\n")


if __name__ == "__main__":
    main()
