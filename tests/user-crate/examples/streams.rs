//! Prefixes and streams.

use std::convert::Infallible;

use parsers::{Stream, Token};

parsers::tbnf! {
    mod sums {
        Sum    -> Number/'+'+ ';'  +> sum;
        Number -> <int>            => count(1) +> number(1);
    }
}

struct Count(usize);

impl sums::Actions for Count {
    type Error = Infallible;

    fn count(&mut self, _: Token<'_>) -> Result<(), Infallible> {
        self.0 += 1;
        Ok(())
    }
}

fn main() {
    let (mut parser, mut count) = (sums::Parser::new().max_item_bytes(100), Count(0));
    assert_eq!(parser.parse_prefix("1 + 2; rest").unwrap().1, 6);
    assert_eq!(parser.parse_prefix_with(&mut count, "1; 2;").unwrap().1, 2);

    let mut stream: Stream<sums::Grammar, _> = parser.stream("1;\n2 +;\n3 + 4;".as_bytes());
    assert_eq!(stream.next().unwrap().unwrap().source(), "1;");
    let error = stream.next().unwrap().unwrap_err();
    assert_eq!((error.line(), error.span(), error.io_error_kind()), (2, 6..7, None));
    assert!(stream.render("file", &error).contains("2 | 2 +;"));
    assert!(stream.next_with(&mut count).unwrap().is_ok() && stream.next().is_none());
    assert_eq!(count.0, 3);
    println!("ok");
}
