"""A seeded fault, and the programs that have it."""

import functools
import json
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILDS = {"plain": ROOT / "build", "sanitized": ROOT / "build-sanitized"}
SOURCES = ("spec", "ref", "harness", "model_check", "catalog", "cli", "properties", "fuzz")
UNNEEDED = ("-fsanitize=address", "-fprofile-instr", "-fcoverage-mapping", "-g")
HEADERS = ("Tests", "Protocol", "Explore", "Breaks")


class BrokenFault(Exception):
    """The fault cannot be tried, which is not the same as being caught."""


@dataclass(frozen=True)
class Fault:
    name: str
    path: Path
    headers: dict[str, str]
    files: frozenset[Path]


def output_of(command: list[str], folder: Path, blame: object) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise BrokenFault(f"{blame}: {command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def apply(patch: Path, folder: Path, *flags: str) -> None:
    command = ["patch", "-p1", "--forward", "--batch", "--fuzz=0", "--input", str(patch), *flags]
    output_of(command, folder, patch)


def read_fault(path: Path) -> Fault:
    text = path.read_text()
    preamble = re.split(r"^(?:diff |--- )", text, maxsplit=1, flags=re.MULTILINE)[0]
    headers = dict(re.findall(r"^([A-Z][a-z]+): *(.*)$", preamble.partition("\n")[2], re.MULTILINE))
    if unknown := sorted(headers.keys() - HEADERS):
        raise BrokenFault(f"{path}: {unknown[0]} is none of {', '.join(HEADERS)}")
    if "Tests" not in headers and "Protocol" not in headers:
        raise BrokenFault(f"{path}: it needs a line Tests: or Protocol:")
    if "Protocol" not in headers and headers.keys() & {"Explore", "Breaks"}:
        raise BrokenFault(f"{path}: Explore: and Breaks: need a line Protocol:")
    apply(path, ROOT, "--dry-run")
    files = frozenset(ROOT / name for name in re.findall(r"^\+\+\+ b/(\S+)", text, re.MULTILINE))
    return Fault(f"{path.parent.name}/{path.stem}", path, headers, files)


@functools.cache
def inputs_by_object(build: Path) -> dict[str, set[Path]]:
    blocks = output_of(["ninja", "-t", "deps"], build, build).strip().split("\n\n")
    return {
        lines[0].partition(":")[0]: {build / line.strip() for line in lines[1:]}
        for lines in map(str.splitlines, blocks)
    }


@functools.cache
def compile_commands(build: Path) -> dict[str, list[str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = [shlex.split(entry["command"]) for entry in entries]
    return {command[command.index("-o") + 1]: command for command in commands}


class Mutant:
    """A patched copy of the sources. Only the units that read a patched file are compiled again,
    and they are linked ahead of the finished build, which is left as it is."""

    def __init__(self, fault: Fault, folder: Path) -> None:
        self.fault = fault
        self.folder = folder
        for name in SOURCES:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("corpus"))
        apply(fault.path, folder)

    def program(self, kind: str, name: str) -> Path:
        build = BUILDS[kind]
        program = self.folder / kind / name
        if program.exists():
            return program
        steps = output_of(["ninja", "-t", "commands", name], build, build).splitlines()
        link = shlex.split(steps[-1].removeprefix(": &&").partition(" && ")[0])
        libraries = [Path(word).stem.removeprefix("lib") for word in link if word.endswith(".a")]
        stale = [
            unit
            for unit, inputs in inputs_by_object(build).items()
            if unit in link or any(f"CMakeFiles/{library}.dir/" in unit for library in libraries)
            if any(
                path.resolve() in self.fault.files for path in inputs if "/usr/" not in str(path)
            )
        ]
        link = [word for word in link if word not in stale and "dependency-file" not in word]
        # A whole library would bring the stale units back.
        link = [word for word in link if word != "-Wl,--whole-archive"]
        link[link.index("-o") + 1] = str(program)
        link[1:1] = [str(self._compile(kind, unit)) for unit in stale]
        program.parent.mkdir(exist_ok=True)
        output_of(link, build, self.fault.path)
        return program

    def _compile(self, kind: str, unit: str) -> Path:
        build = BUILDS[kind]
        output = self.folder / kind / unit
        if output.exists():
            return output
        output.parent.mkdir(parents=True, exist_ok=True)
        *command, source = compile_commands(build)[unit]
        if Path(source).is_relative_to(build):  # it includes the files of a unit
            copy = output.with_suffix("")
            copy.write_text(Path(source).read_text().replace(f'"{ROOT}/', f'"{self.folder}/'))
        else:
            copy = self.folder / Path(source).relative_to(ROOT)
        command[command.index("-o") + 1] = str(output)
        command[command.index(f"-I{ROOT}")] = f"-I{self.folder}"
        # Only verdicts count, and without the checks and counters it compiles in half the time.
        command = [word for word in command if not word.startswith(UNNEEDED)]
        # A fault often leaves something unused.
        output_of([*command, "-w", str(copy)], build, self.fault.path)
        return output
