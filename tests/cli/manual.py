"""Follows a page of the manual as a reader would: saves its files and runs its commands, in order.

| A block marked    | Is                                                              |
| LANGUAGE NAME     | saved as the file NAME, which a later command must use          |
| json              | solved, and must succeed                                        |
| sh, python        | run, and must succeed                                           |
| text              | found in what the block before it printed; ... leaves words out |
"""
import os
import re
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

from daemon import PATIENCE, PROGRAM, ROOT

Block = namedtuple("Block", "language name code")
FENCED = re.compile(r"^```(\S*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = r"-?\d+(?:\.(\d+))?(e[-+]\d+)?"
WORD = re.compile(rf"{NUMBER}|\w+|\S")
# What would change this machine, or never end. A block with one of these needs a stand-in.
NEVER_RUN = re.compile(r"\b(sudo|systemctl|docker|make|apt|apt-get|pip|npm)\b")

# A server is started for real, but on a free port, and is stopped once it is ready. A refusal
# from curl is a failure, except where a spec is only validated.
SHELL_PROLOGUE = r"""
saddle() {
    [ "$1" = serve ] || { command saddle "$@"; return; }
    coproc server { exec "$(type -P saddle)" "$@" --port 0; }
    pid=$server_PID
    read -r ready <&"${server[0]}"
    kill "$pid" && wait "$pid" && [[ $ready == *"ready at"* ]]
}
curl() { command curl --silent --show-error --fail-with-body "$@" || [[ $* == */validate ]]; }
trap 'env -0 >.environment' EXIT
"""


def blocks(page):
    return [Block(*found) for found in FENCED.findall(page.read_text())]


def prose(page):
    return FENCED.sub("", page.read_text())


def agrees(shown, printed):
    """A number may be off by a unit in its last place, or by 0.5% if it has an exponent. Digits
    past the fifth depend on where an iteration stops. A count must be exact."""
    number = re.fullmatch(NUMBER, shown)
    if not (number and re.fullmatch(NUMBER, printed)):
        return shown == printed
    decimals, exponent = number.groups()
    share = 5e-3 if exponent else 1e-5 if decimals else 0
    unit = 10 ** -len(decimals) if decimals and not exponent else 0
    return abs(float(printed) - float(shown)) <= max(1.01 * unit, share * abs(float(shown)))


def assert_shown_in(shown, printed):
    words, start = [found[0] for found in WORD.finditer(printed)], 0
    for piece in re.split(r"\n|\.\.\.", shown):
        wanted = [found[0] for found in WORD.finditer(piece)]
        places = (place for place in range(start, len(words) - len(wanted) + 1)
                  if all(map(agrees, wanted, words[place:])))
        place = next(places, None)
        assert place is not None, f"The manual shows\n{piece}\nbut this was printed:\n{printed}"
        start = place + len(wanted)


class Reader:
    """One terminal in a folder that looks like the checkout. `replacements` maps the manual's
    addresses and placeholders to real ones."""

    def __init__(self, folder, server, replacements):
        self.folder, self.server, self.replacements = folder, server, replacements
        self.printed = []
        (folder / "build").symlink_to(Path(PROGRAM).parent)
        shutil.copytree(ROOT / "examples", folder / "examples")
        for mesh in (ROOT / "examples").glob("*.msh"):
            shutil.copy(mesh, folder)
        self.environment = {**os.environ, "no_proxy": "*",
                            "PATH": f"{folder}/build:{os.environ['PATH']}"}

    def run(self, *command, text=None):
        done = subprocess.run(command, input=text, cwd=self.folder, env=self.environment, text=True,
                              capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, f"{text or command[-1]}\n{done.stdout}{done.stderr}"
        self.printed.append(done.stdout + done.stderr)
        return done.stdout

    def shell(self, code):
        """What a block exports holds for the later ones."""
        assert not NEVER_RUN.search(code), f"This needs a stand-in:\n{code}"
        printed = self.run("bash", "-e", "-o", "pipefail", "-c", SHELL_PROLOGUE + code)
        variables = (self.folder / ".environment").read_text().rstrip("\0").split("\0")
        self.environment = dict(variable.split("=", 1) for variable in variables)
        return printed

    def follow(self, block):
        code = block.code
        for written, real in self.replacements.items():
            code = code.replace(written, real)
        if block.name:
            (self.folder / block.name).write_text(code)
        elif block.language == "json":
            self.run(PROGRAM, "solve", "-", text=code)
        elif block.language == "sh":
            self.shell(code)
        elif block.language == "python":
            self.run(sys.executable, "-c", code)
        else:
            assert block.language == "text", f"No test accounts for this block:\n{code}"
            assert_shown_in(code, self.printed[-1])
