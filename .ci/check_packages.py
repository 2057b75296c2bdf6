"""A user's crate must build from our packages and from a git URL, and the command must install."""

import json
import shutil
import tarfile

from common import ROOT, SCRATCH, TARGET, output, require, write


def run_user_crate(name, source, edition, patches=""):
    folder = shutil.copytree(ROOT / "tests/user-crate", SCRATCH / name, ignore=shutil.ignore_patterns("target", "Cargo.lock"))
    manifest = (folder / "Cargo.toml").read_text().replace('path = "../.."', source).replace('"2021"', f'"{edition}"')
    (folder / "Cargo.toml").write_text(manifest + patches)
    output("cargo", "clippy", "--all-targets", "--all-features", "--target-dir", TARGET, cwd=folder)
    require(output("cargo", "run", "--target-dir", TARGET, cwd=folder) == b"ok\n", name)
    for example in (folder / "examples").glob("*.rs"):
        require(output("cargo", "run", "--example", example.stem, "--all-features", "--target-dir", TARGET, cwd=folder) == b"ok\n", name)
    return folder


def expansion(folder):
    """Stable rustc prints an expansion only if told that it may."""
    (folder / "src/lib.rs").touch()
    allow = "env.RUSTC_BOOTSTRAP='user_crate'"
    return output("cargo", "--config", allow, "rustc", "--lib", "--target-dir", TARGET, "--", "-Zunpretty=expanded", cwd=folder)


# A new target folder, since Cargo would take an older package of the same version for this one.
output("cargo", "package", "--workspace", "--allow-dirty", "--target-dir", SCRATCH / "packaging", cwd=ROOT)
patches = "\n[patch.crates-io]\n"
for package in (SCRATCH / "packaging/package").glob("*.crate"):
    tarfile.open(package).extractall(SCRATCH / "unpacked")
    folder = SCRATCH / "unpacked" / package.stem
    require(all((folder / name).is_file() for name in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]), package.name)
    patches += f"{package.stem.rsplit('-', 1)[0]} = {{ path = {json.dumps(str(folder))} }}\n"
folder = run_user_crate("from-packages", 'version = "*"', "2021", patches)
first = expansion(folder)
require(b"TABLES" in first and first == expansion(folder), "two expansions differ")

url = json.dumps(ROOT.as_uri())
run_user_crate("from-git", f"git = {url}", "2024")
output("cargo", "install", "--git", ROOT.as_uri(), "tbnf-cli", "--root", SCRATCH / "installed", "--target-dir", TARGET)
require(output(SCRATCH / "installed/bin/tbnf", "run", write("g.tbnf", "Goal -> a +> a;"), input=b"a") == b"+ a\n", "the command")
print("the user's crate runs from the packages and from git, and the command installs")
