//! Seeded tests on random grammars, against plain oracles, and tests of the compiler as a library.

mod advice;
mod canonical;
mod earley;
mod files;
mod generator;
mod lexical;
mod lookahead;
mod lowering;
mod mutation;
mod naive_tree;
mod ordered;
mod owned;
mod parameters;
mod plain_grammar;
mod plain_tokens;
mod random_lexer;
mod rewriting;
mod scanner;
mod shaped_grammar;
mod soft;
mod streams;
mod support;
mod tables;
mod token_mix;
mod tokens;
mod trees;
