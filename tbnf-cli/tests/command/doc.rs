//! `tbnf doc`

use crate::support::tbnf;

#[test]
fn a_page_links_the_rules_and_shows_examples() {
    let grammar = "{ '+' } <<;\n/// A sum.\nSum -> Sum '+' Sum | Pair!(Yes);\nPair!(X) -> X <int>;\nYes -> yes yes;";
    let (status, page, _) = tbnf("doc GRAMMAR", grammar, "");
    assert_eq!((status, page.matches("<svg").count()), (0, 3));
    let section = |name: &str| {
        page.split("<section").find(|part| part.starts_with(&format!(" id=\"{name}\""))).unwrap()
    };
    assert!(
        section("Sum").contains("A sum.")
            && section("Sum").contains(r##"Uses <a href="#Pair">Pair</a>, <a href="#Yes">"##)
    );
    assert!(
        section("Yes").contains(">yes yes</pre>")
            && section("Yes").contains(r##"Used by <a href="#Sum">"##)
    );
    assert!(
        page.contains("<code>[0-9]+</code>")
            && page.contains("<td>left</td><td><code>&#x27;+&#x27;</code>")
    );
    let body = |page: &str| page.split_once("</h1>").unwrap().1.to_owned();
    assert!(body(&page) == body(&tbnf("doc GRAMMAR", grammar, "").1), "two runs differ");
}

#[test]
fn the_text_of_a_grammar_stays_text() {
    let grammar = "/// <script>a\u{202e}</script>\n<script> = \"<script>b\";\n/// </style><script>c\nS -> <script> \"<script>&\" '\\u{1}';";
    let (status, page, _) = tbnf("doc GRAMMAR", grammar, "");
    assert!(
        status == 0 && !page.contains("<script") && !page.contains(['\u{202e}', '\u{1}']),
        "{page}"
    );
    assert!(page.contains("&lt;script&gt;&amp;"));
}

#[test]
fn a_page_has_the_text_the_comments_and_the_modes() {
    let grammar = "%comment \"(*\" \"*)\" nested;\n%mode main = '\"' => push(inner);\n%mode inner = x, '\"' => pop;\n\
        /// नमस्ते ที่นี่: `a<b` and `` ` ``, `open\n  Zoo -> Item\n      -> Zoo ',' Item;\nItem -> '\"' x '\"';";
    let (status, page, errors) = tbnf("doc GRAMMAR", grammar, "");
    assert_eq!(status, 0, "{errors}");
    for part in [
        "नमस्ते ที่นี่: <code>a&lt;b</code> and <code>`</code>, `open</p>",
        ">Zoo -&gt; Item\n    -&gt; Zoo &#x27;,&#x27; Item;</div>",
        "<a href=\"#Item\">Item</a>\n<a href=\"#Zoo\">Zoo</a>\n</nav>",
        "<code>(* … *), nested</code>",
        "<td><code>inner</code></td><td><code>x</code>",
    ] {
        assert!(page.contains(part), "{part}");
    }
    let list = page.split("<svg").nth(1).unwrap().split("</svg>").next().unwrap();
    assert!(list.contains("class=\"repeat\"") && !list.contains("Zoo"), "{list}");
    assert_eq!(list.matches("Item</text>").count(), 1);
}
