//! Compares the expansion of each grammar in `snapshots/` with the file beside it, so that a
//! change to the generated code shows in review. `TBNF_OVERWRITE=1 cargo test` updates the files.

use std::path::Path;

use quote::quote;
use tbnf_grammar::{Options, Source};

fn expansion(grammar: &str, has_owned: bool) -> String {
    let compilation = tbnf_grammar::compile(&Source::new("", grammar).into(), Options::default());
    assert_eq!(compilation.diagnostics, []);
    let runtime = quote! { use tbnf::__private as __tbnf; };
    let items = crate::expand::items(
        &compilation.compiled.unwrap(),
        &runtime,
        has_owned,
        crate::expand::Idents(&|_| None),
    );
    prettyplease::unparse(&syn::parse2(items).unwrap())
}

#[test]
fn expansions_match_their_snapshots() {
    for name in ["nodes", "actions", "modes"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots").join(name);
        let code = expansion(
            &std::fs::read_to_string(path.with_extension("tbnf")).unwrap(),
            name == "nodes",
        );
        let snapshot = path.with_extension("snap");
        if std::env::var_os("TBNF_OVERWRITE").is_some() {
            std::fs::write(&snapshot, &code).unwrap();
        }
        assert!(std::fs::read_to_string(&snapshot).unwrap() == code, "{snapshot:?}:\n{code}");
    }
}
