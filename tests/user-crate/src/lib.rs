//! Grammars in a `no_std` library, under another name for the dependency.

#![no_std]

extern crate alloc;

use alloc::string::String;
use alloc::vec::Vec;

use parsers::{tbnf, Emitter, Moment, Scan, Scopes, Token};

tbnf! {
    /// Assignments and sums.
    pub mod calc {
        %start Program Exp;
        %value Number = Exp;
        %comment "//";
        <identifier> => lookup();
        <raw> = "`" => raw();
        { '+' } <<;
        { '*' } <<;
        Program -> Stmt* <eof>;
        Stmt    ~> Name '=' Exp ';'         *> assign  emit("store\n") => assign(1, 3)
                -> note=<raw>               *> note;
        Name    -> <identifier>             *> name(1) emit("address %s\n");
        /// A number, a variable or an operation.
        Exp     -> lhs=Exp '+' rhs=Exp     =*> add(1, 3) emit("add\n")
                -> lhs=Exp '*' rhs=Exp     =*> mul(1, 3) emit("mul\n")
                -> <integer>               =*> int(1)    emit("push %s\n")
                -> <identifier>            =*> load(1)   emit("load %s\n")
                -> '(' Exp ')';
    }
}

tbnf! { pub mod stored = file("src/stored.tbnf"); }

tbnf! { pub mod promoted = r"
    %tree derivation;
    Sum -> <integer>^^ ('+'^^^ <integer>)*
"; }

tbnf! { pub mod external { %external; Words -> Word+; Word -> <word> +> word(1); } }

/// The user's own lexer.
#[derive(logos::Logos)]
#[logos(skip " ")]
pub enum Own {
    /// Some letters.
    #[regex("[a-z]+")]
    Word,
}

/// Runs a program.
#[derive(Default)]
pub struct Machine {
    /// The value of each variable.
    pub variables: Scopes<String, i64>,
    /// What stood in backquotes.
    pub notes: Vec<String>,
}

impl calc::Actions for Machine {
    type Number = i64;
    type Error = &'static str;

    fn assign(&mut self, name: Token<'_>, value: i64) -> Result<(), Self::Error> {
        self.variables.declare(name.text().into(), value);
        Ok(())
    }

    fn add(&mut self, left: i64, right: i64) -> Result<i64, Self::Error> {
        Ok(left + right)
    }

    fn mul(&mut self, left: i64, right: i64) -> Result<i64, Self::Error> {
        Ok(left * right)
    }

    fn int(&mut self, digits: Token<'_>) -> Result<i64, Self::Error> {
        digits.text().parse().map_err(|_| "too large")
    }

    fn load(&mut self, name: Token<'_>) -> Result<i64, Self::Error> {
        self.variables.get(name.text()).copied().ok_or("unknown")
    }

    fn raw(&mut self, token: &mut Scan<'_, calc::Terminal>) -> Result<(), Self::Error> {
        token.extend(token.rest().find('`').ok_or("unclosed")? + 1);
        Ok(())
    }
}

impl calc::NodeActions for Machine {
    type Error = ();

    fn note(&mut self, node: calc::node::Note<'_>, out: &mut Emitter<'_>) -> Result<(), ()> {
        if out.moment() == Moment::Enter {
            self.notes.push(node.note().text().into());
            out.write("note\n");
        }
        Ok(())
    }
}

/// Whether `text` is a greeting, by a grammar inside a function, beside shadowed prelude names.
#[must_use]
pub fn greets(text: &str) -> bool {
    struct Option;
    struct Result;
    macro_rules! greeting {
        ($word:ident) => {
            tbnf! { mod greeting { Goal -> $word <identifier> +> hello(2); } }
        };
    }
    greeting!(hello);
    let _ = (Option, Result);
    greeting::parse(text).is_ok()
}
