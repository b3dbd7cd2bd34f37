"""The manual's examples work, and it leaves out no command, flag, key or function.

A page's code blocks run in order, in one empty folder that holds a copy of `examples/`:

- `toml`: must parse. One that begins `# name.toml` is saved under that name, and must load
  unless a command on the page expects it to be refused.
- `console`: each `$ claimdb` line is run, and must exit 0, or as its `# exits N` says. Each line
  shown below it must occur in the output, spacing aside; `...` stands for anything.
- `python`: is run.

Commands elsewhere, as in `sh` blocks, are not run, but they and their flags must exist.
"""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer

from claimdb.cli import main
from claimdb.cli.app import app
from theorems import functions, limits, schema, signatures
from theorems.loader import load_papers

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMANDS = typer.main.get_command(app).commands
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def flags(command):
    return {flag for option in command.params for flag in option.opts if flag.startswith("--")}


def run(command, **options):
    environment = {name: value for name, value in os.environ.items() if name != "CLAIMDB_DB"}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, env=environment, encoding="utf-8", **streams, **options)


def in_shell(command):
    done = run(command, shell=True)
    return done.returncode, done.stdout


def in_this_process(command):
    """It spares a start-up. What needs more of a shell than its quotes still gets one."""
    if re.search(r"[|&;<>*?$`~]", re.sub(r"""'[^']*'|"[^"$`]*"|#.*""", "", command)):
        return in_shell(command)
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ending:
        patch.delenv("CLAIMDB_DB", raising=False)
        patch.setattr(sys, "argv", shlex.split(command, comments=True))
        patch.setattr(sys, "stdout", output)
        patch.setattr(sys, "stderr", output)
        main()
    return ending.value.code, output.buffer.getvalue().decode()


def run_console(block, execute):
    for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        if not command.startswith("claimdb"):
            continue
        code, printed = execute(command)
        exits = re.search(r"# exits (\d)", command)
        assert code == (int(exits[1]) if exits else 0), f"{command}\n{printed}"
        output = re.sub(r"[ \t]+", " ", printed)
        for line in shown:
            pattern = ".*".join(re.escape(" ".join(x.split())) for x in line.split("..."))
            assert re.search(pattern, output), f"{command}\nlacks: {line}\n{printed}"


def save_toml(block, page_text):
    tomllib.loads(block)
    if name := re.match(r"# (\S+\.toml)\n", block):
        Path(name[1]).write_text(block, encoding="utf-8")
        if not re.search(rf"{re.escape(name[1])}.*# exits 2", page_text):
            load_papers([Path(name[1])])


@each_page
@pytest.mark.usefixtures("loaded_checker")
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, block in BLOCK.findall(read(page)):
        if language == "toml":
            save_toml(block, read(page))
        elif language == "console":
            run_console(block, in_shell if page.name == "README.md" else in_this_process)
        elif language == "python":
            done = run([sys.executable, "-c", block])
            assert done.returncode == 0, f"{block}\n{done.stdout}"


@each_page
def test_the_commands_shown_exist(page):
    text = read(page)
    blocks = [block for language, block in BLOCK.findall(text) if language in ("sh", "console")]
    code = "\n".join([*blocks, *re.findall(r"`([^`\n]+)`", BLOCK.sub("", text))])
    for name, rest in re.findall(r"(?m)^(?:\$ )?(?:\S*/)?claimdb ([a-z]+)\b([^|#&\n]*)", code):
        assert name in COMMANDS
        assert set(re.findall(r" (--[a-z-]+)", rest)) <= flags(COMMANDS[name]) | {"--help"}


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#\s]*)#?([^):\s]*)\)", BLOCK.sub("", read(page))):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", read(target))
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_flag_is_documented(name):
    manual = "\n".join(map(read, PAGES))
    assert re.search(rf"(claimdb |`){name}\b", manual)
    assert not [flag for flag in flags(COMMANDS[name]) if not re.search(rf"{flag}\b", manual)]


def test_every_function_and_system_is_documented():
    tables = ("FOLDS", "PRELUDE", "SYSTEM_FUNCTIONS", "SYSTEM_FOLDS", "SYSTEM_PRELUDE")
    heads = (head for table in tables for head in getattr(signatures, table))
    names = [*functions.BUILTINS, *(head.partition("(")[0] for head in heads)]
    page = read("docs/language.md") + read("docs/systems.md")
    assert not [
        x for x in (*names, *signatures.SYSTEM_PARAMETERS) if not re.search(f"`{x}[(`]", page)
    ]


def test_every_key_of_a_paper_file_is_documented():
    tables = (schema.WorkTable, schema.ClaimTable, schema.ReadingTable, schema.EventTable)
    tables += (schema.SystemTable,)
    keys = {key for table in (schema.FileTable, *tables) for key in table.model_fields}
    page = read("docs/paper-files.md")
    assert not [key for key in keys if not re.search(rf"[`\[.]{key}[`\].]", page)]


def test_every_limit_is_documented():
    pages = read("docs/paper-files.md") + read("docs/notices.md")
    for name, limit in vars(limits).items():
        if name.startswith("MAX_"):
            shown = f"{limit // 10**6} MB" if name.endswith("BYTES") else f"{limit:,}"
            assert re.search(rf"\s{shown}\b", pages), name
