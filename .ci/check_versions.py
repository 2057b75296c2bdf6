"""A user's crate and the command build with the lowest versions that our manifests allow."""

import json
import os
import tomllib

from common import ROOT, TARGET, crate, output

dependencies = f'tbnf = {{ path = {json.dumps(str(ROOT))}, features = ["serde", "miette", "names", "print"] }}\n'
# A binary cannot be a dependency, so this crate takes the command's source and its dependencies.
ours = json.loads(output("cargo", "metadata", "--no-deps", "--format-version=1", cwd=ROOT))["packages"]
command = next(package for package in ours if package["name"] == "tbnf-cli")
for used in command["dependencies"]:
    source = f'path = {json.dumps(used["path"])}' if "path" in used else f'version = "{used["req"]}"'
    features = f'default-features = {json.dumps(used["uses_default_features"])}, features = {json.dumps(used["features"])}'
    dependencies += f'{used["name"]} = {{ {source}, {features} }}\n'
dependencies += f'[[bin]]\nname = "command"\npath = {json.dumps(str(ROOT / "tbnf-cli/src/main.rs"))}\n'
manifest = crate("lowest", dependencies, 'tbnf::tbnf! { mod g { Goal -> a; } } fn main() { g::parse("a").unwrap(); }')
# Stable Cargo takes this option only if told that it may.
output("cargo", "update", "-Zminimal-versions", "--manifest-path", manifest, env={**os.environ, "RUSTC_BOOTSTRAP": "1"})
# Some of our dependencies allow versions of their own that are too low, which is not ours to fix.
direct = {used["name"] for package in ours for used in package["dependencies"] if used["kind"] is None}
locked = tomllib.loads(manifest.with_name("Cargo.lock").read_text())["package"]
indirect = [f'{used["name"]}@{used["version"]}' for used in locked if "source" in used and used["name"] not in direct]
output("cargo", "update", "--manifest-path", manifest, *indirect)
output("cargo", "check", "--locked", "--manifest-path", manifest, "--target-dir", TARGET)
print("the lowest versions build")
