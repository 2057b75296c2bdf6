//! Generated code minds its own business. `tests/user-crate` covers what needs a crate to itself.

#![allow(dead_code, reason = "the names are here only to be in the way")]

struct Option;
struct Result;
struct Vec;
struct Some;
mod core {}
mod logos {}

macro_rules! list_of {
    ($name:ident, $separator:literal, $($class:tt)*) => {
        ::tbnf::tbnf! { mod $name { Goal -> Item/$separator+ =*> list(1) emit("[", "|", "]"); Item -> $($class)* *> item(1) emit("%s"); } }
    };
}

list_of!(numbers, ',', <integer>);
list_of!(words, "::", <identifier>);

use ::tbnf as renamed;
::tbnf::tbnf! { #[tbnf(crate = self::renamed)] mod empty { Goal -> ; } }

::tbnf::tbnf! { #[tbnf(crate = renamed)] mod by_local_name { Goal -> a; } }
::tbnf::tbnf! { #[tbnf(crate = tbnf)] mod by_own_name { Goal -> a a a a a a a => many(1, 2, 3, 4, 5, 6, 7); } }

#[test]
fn grammars_can_come_from_macros_and_stand_beside_any_names() {
    assert_eq!(numbers::parse("1, 2").unwrap().emit(), "[1|2]");
    assert_eq!(words::parse("a::b").unwrap().emit(), "[a|b]");
    assert!(by_local_name::parse("a").is_ok() && by_own_name::parse("a").is_err());
    assert_eq!(empty::parse(" ").unwrap().to_string(), "+ root\n");
}
