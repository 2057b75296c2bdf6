//! Lua's grammar.

tbnf::tbnf! { pub mod lua = file("examples/lua/lua.tbnf"); }
