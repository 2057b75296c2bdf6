"""Each Cargo feature builds alone, and a crate compiles only the features that it turns on."""

import json
import tomllib

from common import ROOT, TARGET, crate, output, require, run

FEATURES = [name for name in tomllib.loads((ROOT / "Cargo.toml").read_text())["features"] if name != "default"]
# The features that have a crate, each with a grammar that needs it.
OPTIONAL = {"names": "mod g { %refer a; Goal -> <id> +> a(1); }", "print": "#[tbnf(print)] mod g { Goal -> a; }"}


def user(features, grammar):
    dependency = f"tbnf = {{ path = {json.dumps(str(ROOT))}, default-features = false, features = {json.dumps(features)} }}"
    manifest = crate("one-feature", dependency, f'tbnf::tbnf! {{ {grammar} }}\nfn main() {{ g::parse("a").unwrap(); }}')
    manifest.with_name("Cargo.lock").write_bytes((ROOT / "Cargo.lock").read_bytes())
    tree = output("cargo", "tree", "--edges", "normal,features", "--manifest-path", manifest).decode()
    for name in OPTIONAL:
        is_built = f"tbnf-{name}" in tree or f'feature "{name}"' in tree
        require(is_built == (name in features), f"`{name}` with the features {features}")
    return run("cargo", "clippy", "--manifest-path", manifest, "--target-dir", TARGET)


for name, grammar in OPTIONAL.items():
    said = user([], grammar).stderr.decode()
    require(f"needs the feature `{name}`" in said and "src/main.rs:1:2" in said and "due to 1 previous error" in said, said)
for features in [[]] + [[name] for name in FEATURES]:
    done = user(features, " ".join(OPTIONAL.get(name, "") for name in features).strip() or "mod g { Goal -> a; }")
    require(done.returncode == 0 and b"warning" not in done.stderr, done.stderr.decode())
print(f"each of {', '.join(FEATURES)} builds alone")
