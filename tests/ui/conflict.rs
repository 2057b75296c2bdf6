tbnf::tbnf! { mod tokens {
    Goal  -> Label ':' go | Name ':' '=';
    Label -> <identifier>;
    Name  -> <identifier>;
} }

tbnf::tbnf! { mod text = r##"
    Goal  -> Label ':' go | Name ':' '=';
    Label -> <identifier>;
    Name  -> <identifier>;
"##; }

fn main() {}
