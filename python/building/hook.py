"""Puts the program in the wheel, and generates the package's functions from it.

FITWAVE_ARCHIVE names an archive made by packaging/archives.sh. Without it, the program is built for this machine, with the .NET SDK.
"""

import json
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CHECKOUT = Path(__file__).resolve().parents[2]
PROJECT = "src/FitWave.Cli"
WHEEL_TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}


class ProgramHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.work = tempfile.TemporaryDirectory()
        work = Path(self.work.name)
        archive = os.environ.get("FITWAVE_ARCHIVE")
        target, folder = unpack(Path(archive), work) if archive else publish(work)

        commands = Path(self.root, "src/fitwave/_commands.py")
        generate = runpy.run_path(str(Path(__file__).with_name("generate.py")))["generate"]
        commands.write_text(generate(describe(target, folder)), encoding="utf-8")

        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{WHEEL_TAGS[target]}"
        build_data["artifacts"].append("src/fitwave/_commands.py")
        build_data["force_include"][str(folder / "bin")] = "fitwave/bin"
        for notice in ("LICENSE", "THIRD-PARTY-NOTICES.md"):
            build_data["force_include"][str(CHECKOUT / notice)] = f"fitwave/{notice}"
        if (folder / "licenses").exists():
            build_data["force_include"][str(folder / "licenses")] = "fitwave/bin/licenses"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()


def this_platform() -> str:
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    return f"{system}-{ {'x86_64': 'x64', 'amd64': 'x64', 'aarch64': 'arm64'}.get(machine, machine) }"


def unpack(archive: Path, work: Path) -> tuple[str, Path]:
    """The platform of an archive, and the folder that it unpacks to."""
    shutil.unpack_archive(archive, work)
    (folder,) = work.iterdir()
    return next(target for target in WHEEL_TAGS if folder.name.endswith(target)), folder


def publish(work: Path) -> tuple[str, Path]:
    """Builds the program for this machine, into the folder bin."""
    target = this_platform()
    if target not in WHEEL_TAGS:
        raise RuntimeError(f"FitWave is not built for {target}, only for {', '.join(WHEEL_TAGS)}.")
    if shutil.which("dotnet") is None:
        raise RuntimeError("Building FitWave from source needs the .NET 10 SDK, but dotnet is not on the PATH. Install it, or use a wheel.")
    options = ["@packaging/publish.rsp", "-r", target, "-o", str(work / "bin"), "--artifacts-path", str(work / "build")]
    subprocess.run(["dotnet", "publish", PROJECT, *options], cwd=CHECKOUT, check=True)
    return target, work


def describe(target: str, folder: Path) -> Any:
    """The program's account of its commands. One built for another platform cannot run here, so the source answers for it."""
    from_source = ["dotnet", "run", "--project", PROJECT, "-c", "Release", "-p:RunAnalyzers=false", "--"]
    program = [str(folder / "bin/fitwave")] if target == this_platform() else from_source
    return json.loads(subprocess.run([*program, "worker", "--describe"], cwd=CHECKOUT, check=True, stdout=subprocess.PIPE).stdout)
