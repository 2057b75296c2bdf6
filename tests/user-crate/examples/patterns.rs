//! Uses lazy repetition and `<at_end>`, and prints "ok" if all is as it was.

parsers::tbnf! {
    /// Tags, each of which ends its line.
    pub mod tags {
        <tag> = r"<.*?>!";
        Goal -> Line*;
        Line -> <tag> (';' | <at_end>) +> line(1);
    }
}

fn main() {
    let tree = tags::parse("<a>b>!; <c>!").unwrap();
    assert_eq!(tree.to_string(), "+ root\n  + line (<a>b>!)\n  + line (<c>!)\n");
    assert!(tags::parse("<a>! <c>!").is_err());
    println!("ok");
}
