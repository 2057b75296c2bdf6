//! Source text stays text in every picture and export.

use serde_json::json;

tbnf::tbnf! { mod quoted { <any> = "`[^`]*`"; Goal -> Text+ Gap +> all; Text -> <any> +> text(1); Gap -> +> gap; } }

const AWKWARD: &str = "`\"<b>&amp;\\N\n\u{1}`";

#[test]
fn json_keeps_its_format() {
    let tree = quoted::parse(AWKWARD).unwrap();
    let expected = json!({ "format": 1, "nodes": [
        { "name": "all", "value": null, "span": [0, 15], "children": [1, 2] },
        { "name": "text", "value": AWKWARD, "span": [0, 15], "children": [] },
        { "name": "gap", "value": null, "span": [15, 15], "children": [] },
    ] });
    assert_eq!(serde_json::to_value(&tree).unwrap(), expected);
}

#[test]
fn pictures_escape_text() {
    let tree = quoted::parse(AWKWARD).unwrap();
    assert_eq!(tree.to_string(), "+ all\n  + text (`\"<b>&amp;\\N\\n\\u{1}`)\n  + gap\n");
    assert!(
        tree.to_dot().contains(r#"n1 [label="text\n" + "`\"<b>&amp;amp;\\N\\n\\u{1}`"];"#),
        "{}",
        tree.to_dot()
    );
    assert!(tree.to_svg().contains(r#"<tspan>`"&lt;b&gt;&amp;amp;\N\n\u{1}`</tspan>"#));
}
