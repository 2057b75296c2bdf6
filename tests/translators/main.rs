//! Generated parsers, used as their users would.

mod actions;
mod cases;
mod causes;
mod context;
mod depth;
mod errors;
mod export;
mod fields;
mod forms;
mod hygiene;
mod lexing;
mod lookahead;
mod names;
mod own_errors;
mod owned;
mod parameters;
mod patterns;
mod printing;
mod recovery;
mod shapes;
mod source;
mod streams;
mod symbols;
mod typed;
