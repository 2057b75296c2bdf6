"""What the checks share. They run the release build that `.ci/run` has made."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
TBNF = TARGET / "release/tbnf"
EXAMPLES = TARGET / "release/examples"
SCRATCH = Path(tempfile.mkdtemp(prefix="tbnf-ci-"))
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)


def run(*command, **options):
    return subprocess.run([str(part) for part in command], capture_output=True, timeout=1200, **options)


def output(*command, **options):
    """What a command that must succeed prints."""
    done = run(*command, **options)
    require(done.returncode == 0, f"{command} failed:\n{done.stderr.decode(errors='replace')[-4000:]}")
    return done.stdout


def require(condition, message):
    if not condition:
        sys.exit(f"FAILED: {message}")


def write(name, content):
    path = SCRATCH / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def crate(name, dependencies, main):
    """The manifest of a new crate outside the checkout."""
    write(f"{name}/src/main.rs", main)
    return write(f"{name}/Cargo.toml", f'[package]\nname = "{name}"\nedition = "2024"\n[dependencies]\n{dependencies}\n')


def lua_files():
    listed = output("dpkg", "--listfiles", "lua-penlight", "nmap-common").decode().splitlines()
    return sorted({Path(name).resolve() for name in listed if name.endswith(".lua")})


def javascript_packages():
    """A folder with a folder for each of some well-known npm packages."""
    packages = """acorn@8.14.0 d3@7.9.0 eslint@8.57.1 jquery@3.7.1 lodash@4.17.21 npm@10.9.2 prettier@3.3.3
        react-dom@18.3.1 svelte@4.2.19 three@0.160.1 typescript@5.6.3 vue@3.5.12""".split()
    for archive in output("npm", "pack", "--silent", *packages, cwd=SCRATCH).decode().split():
        folder = SCRATCH / "packages" / archive.rsplit("-", 1)[0]
        folder.mkdir(parents=True)
        output("tar", "--extract", "--file", SCRATCH / archive, "--directory", folder, "--strip-components=1")
    return SCRATCH / "packages"
