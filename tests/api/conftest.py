import os

import pytest

# Stands in for srun. It notes its arguments and runs the worker, but holds back all that follows
# the first level until the test opens the gate.
GATED_SRUN = """#!/bin/sh
folder=$(dirname "$0")
printf '%s\\n' "$@" >"$folder/arguments"
while [ "${1#--}" != "$1" ]; do shift; done
"$@" | {
    while IFS= read -r line; do
        printf '%s\\n' "$line"
        case $line in '{"level"'*) break ;; esac
    done
    while [ ! -e "$folder/open" ] && kill -0 $$; do sleep 0.02; done
    cat
}
"""


class Gate:
    def __init__(self, folder, start_daemon):
        self.folder, self.start_daemon = folder, start_daemon
        self.replace_srun(GATED_SRUN)

    def replace_srun(self, script):
        (self.folder / "srun").write_text(script)
        (self.folder / "srun").chmod(0o755)

    def start(self, *options, **settings):
        path = {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        return self.start_daemon("--launcher", "slurm", *options, env=path, **settings)

    def open(self):
        (self.folder / "open").touch()

    def arguments(self):
        return (self.folder / "arguments").read_text().splitlines()


@pytest.fixture
def gate(tmp_path, start_daemon):
    """Starts daemons whose jobs pause after their first level, until gate.open()."""
    return Gate(tmp_path, start_daemon)
