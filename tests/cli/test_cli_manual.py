"""Every command and spec of the manual is run, as it is written. manual.py says how.

What cannot run here has a stand-in below, which checks as much of it as can be checked."""
import json
import re
import shlex
import shutil
import subprocess

import meshio
import pytest
from daemon import ROOT, saddle
from manual import Block, Reader, assert_shown_in, blocks, prose
from meshio._cli import main as meshio_command
from solving import long_run, solve

pytestmark = long_run
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
MAKEFILES = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("make/*.mk")])


def check_make(reader, code):
    """tests/install runs `make run`, `install` and `deb`. Here the targets must exist."""
    targets = " ".join(re.findall(r"^([\w. -]+):", MAKEFILES, re.MULTILINE)).split()
    for line in code.splitlines():
        words = shlex.split(line, comments=True)
        if words[0] == "npm":
            assert words[-1] in json.loads((ROOT / "web/package.json").read_text())["scripts"]
            continue
        for word in words[words.index("make") + 1:]:
            name, is_variable, _ = word.partition("=")
            assert f"$({name}" in MAKEFILES if is_variable else \
                name in targets or name == "unit-NAME", line


def check_systemd(reader, code):
    """The commands must fit the unit, and the last is run in a folder of our own."""
    add_user, copy, enable, add_token = (line.split() for line in code.splitlines())
    unit = ROOT / copy[2]
    settings = dict(re.findall(r"^(\w+)=(.*)", unit.read_text(), re.MULTILINE))
    assert add_user[-1] == add_token[2] == settings["User"] and enable[-1] == unit.stem
    assert add_token[-1] == settings["ExecStart"].split()[-1] == \
        f"/var/lib/{settings['StateDirectory']}"
    reader.shell(" ".join([*add_token[3:-1], "unit-data"]))


def check_docker(reader, code):
    """The service must exist, and its command is run without the container."""
    run, start = (line.split() for line in code.splitlines())
    assert run[:4] == start[:4] and start[4] == "up"
    service, *arguments = run[run.index("--rm") + 1:]
    assert f"\n  {service}:\n" in (ROOT / run[3]).read_text()
    assert 'ENTRYPOINT ["saddle"]' in (ROOT / "docker/Dockerfile").read_text()
    reader.shell(" ".join(["saddle", *arguments]))


def check_nginx(reader, code):
    """The proxy must let through all that the server takes."""
    settings = dict(re.findall(r"^ *(\w+) +(.*);", code, re.MULTILINE))
    limits = json.loads(reader.shell(f"curl {reader.server}/v1/whoami"))["limits"]
    assert int(settings["client_max_body_size"].removesuffix("m")) << 20 >= limits["mesh_bytes"]
    assert int(settings["proxy_read_timeout"].removesuffix("s")) > 3600
    assert f"The port ({settings['proxy_pass'].rpartition(':')[2]})" in \
        saddle("serve", "--help").stdout
    assert settings["proxy_set_header"] == "Host $http_host"


def check_slurm(reader, code):
    """The server starts, but gets no job. tests/api has a real cluster."""
    (reader.folder / "srun").symlink_to(shutil.which("false"))
    reader.shell(f"PATH=$PATH:$PWD\n{code}")


def check_gmsh(reader, code):
    """Another version of Gmsh makes another mesh, so the page goes on with the one in examples/."""
    drawing = reader.folder / code.split()[-1]
    mesh = drawing.with_suffix(".msh")
    assert drawing.read_text() == (ROOT / "examples" / drawing.name).read_text()
    reader.shell(code)
    names = re.compile(r"\$PhysicalNames.*\$EndPhysicalNames", re.DOTALL)
    assert names.search(mesh.read_text())[0] in (ROOT / "examples" / mesh.name).read_text()
    shutil.copy(ROOT / "examples" / mesh.name, mesh)


def check_freefem(reader, code):
    """FreeFem++ 4.11 wrote this sample, by this command."""
    assert code == 'savemesh(square(2, 2, [2*x, y]), "channel.msh");\n'
    shutil.copy(ROOT / "tests/fuzz/seeds/labelled/channel.msh", reader.folder)


def check_compiler(reader, code):
    """tests/install asks pkg-config. This takes the flags that the page gives for a checkout."""
    flags = "-Wall -Wextra -Werror -Ibuild/include -Lbuild -lsaddle"
    reader.shell("export LD_LIBRARY_PATH=build\n"
                 + code.replace("$(pkg-config --cflags --libs saddle)", flags))


def check_umbridge(reader, code):
    """That test runs this very block, with the real client if it is installed."""
    assert code.partition("\n")[0] in (ROOT / "tests/api/test_api_umbridge.py").read_text()


STAND_INS = {
    r"(make|npm) ": check_make,
    r"sudo useradd ": check_systemd,
    r"docker compose ": check_docker,
    r"server \{": check_nginx,
    r".* --launcher slurm ": check_slurm,
    r"gmsh ": check_gmsh,
    r"savemesh": check_freefem,
    r"(cc|c\+\+) ": check_compiler,
    r"import .*umbridge": check_umbridge,
}


def start_reader(page, folder, start_daemon):
    """A page that speaks of the lab's server gets one with accounts."""
    text = page.read_text()
    if "localhost:8080" not in text and "```nginx" not in text:
        return Reader(folder, None, {})
    daemon = start_daemon(tokens=["ada"] if "YOUR-TOKEN" in text else [])
    return Reader(folder, daemon.url, {"localhost:8080": daemon.url.removeprefix("http://"),
                                       "https://saddle.example.org": daemon.url,
                                       "YOUR-TOKEN": daemon.tokens.get("ada", "")})


@each_page
def test_a_reader_can_follow_the_page(page, tmp_path, start_daemon):
    reader, all_blocks = start_reader(page, tmp_path, start_daemon), blocks(page)
    for index, block in enumerate(all_blocks):
        stand_ins = [check for start, check in STAND_INS.items() if re.match(start, block.code)]
        if stand_ins:
            stand_ins[0](reader, block.code)
        else:
            reader.follow(block)
        assert not block.name or any(block.name in later.code for later in all_blocks[index + 1:])


@each_page
def test_no_block_escapes_the_reader(page):
    assert not re.search(r"```|~~~|\n\n {4}", prose(page)), "fence it, and name its language"


@each_page
def test_commands_within_sentences_name_what_exists(page):
    examples = [line.split()[0] for line in saddle("examples").stdout.splitlines()]
    for span in re.findall(r"`([^`]+)`", prose(page).replace("\n", " ")):
        if re.match(r"(\w+=\S+ )?make ", span):
            check_make(None, span)
        for command, rest in re.findall(r"(?:^|\| )saddle (\w+)([^|]*)", span):
            usage = saddle(command, "--help")
            assert usage.returncode == 0, span
            assert all(option in usage.stdout for option in re.findall(r"--[\w-]+", rest)), span
        for name in re.findall(r"(?<![\w/-])(?:flow|solid|cube)-[\w-]+", span):
            assert name in examples
        if re.match(r"(tests|scripts|\.ci)/", span):
            assert (ROOT / span.split()[0]).exists(), span


def conversions(program):
    return re.findall(rf"\| `({program} [^`]*)`", prose(ROOT / "docs/meshes.md"))


@pytest.mark.parametrize("command", conversions("meshio"))
def test_meshio_converts_the_other_formats(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source, converted = re.findall(r"part\.\w+", command)
    cube = meshio.read(ROOT / "tests/fuzz/seeds/labelled/cube.mesh")
    meshio.Mesh(cube.points, cube.cells, cell_data=cube.cell_data).write(source)
    meshio_command(command.split()[1:])
    assert_volume(tmp_path / converted, 1)


def test_gmsh_converts_the_other_formats(tmp_path):
    update, fill = conversions("gmsh")
    reader = Reader(tmp_path, None, {})
    cube = meshio.read(ROOT / "tests/fuzz/seeds/labelled/cube.mesh")
    meshio.Mesh(cube.points, {"triangle": cube.cells_dict["triangle"]}).write(tmp_path / "part.stl")
    script = re.search(r'`(Merge "part.stl".*?)`', prose(ROOT / "docs/meshes.md"))[1]
    (tmp_path / "part.geo").write_text(script + "\n")
    reader.shell(f"{fill}; gmsh part.msh -save -format msh40 -o old.msh; {update}")
    assert_volume(tmp_path / "new.msh", 1)


def assert_volume(mesh, volume):
    result = solve({"domain": {"file": str(mesh)}, "problem": "darcy", "levels": {"last": 0},
                    "output": {"integrals": {"volume": 1}}})
    assert result["levels"][0]["volume"] == pytest.approx(volume)


@pytest.mark.parametrize("language, code", [
    ("sh", "saddle solve missing.json"), ("sh", "sudo true"), ("sh", "saddle serve --no-such"),
    ("sh", "curl $SERVER/v1/jobs/7"), ("json", '{"levles": 3}'), ("ruby", "puts 1"), ("", "x")])
def test_the_reader_stops_at_a_wrong_block(language, code, tmp_path, daemon):
    with pytest.raises(AssertionError):
        Reader(tmp_path, daemon.url, {"$SERVER": daemon.url}).follow(Block(language, "", code))


def test_the_reader_notices_a_wrong_figure():
    assert_shown_in("4 1.23e-04\n... 2.00", "level 4  1.2345e-04 then 1.9999")
    for shown in "5 1.23e-04", "4 1.25e-04", "2.02", "then\nlevel":
        with pytest.raises(AssertionError):
            assert_shown_in(shown, "level 4  1.2345e-04 then 1.9999")


def test_the_systemd_unit_is_sound(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    unit = tmp_path / "saddle.service"
    unit.write_text((ROOT / "docker/saddle.service").read_text().replace(
        "ExecStart=saddle", f"ExecStart={saddle('--version').args[0]}"))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert done.returncode == 0 and unit.name not in done.stderr, done.stderr
