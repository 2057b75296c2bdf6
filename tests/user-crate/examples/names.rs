//! Declared names.

parsers::tbnf! {
    mod lang {
        %scope function;
        %define let.name;
        %define function.name in functions throughout;
        %define function.parameters inside;
        %define function as "self" inside;
        %define label onward;
        %refer variable required;
        Goal -> Item*;
        Item -> let name=<id>                                  +> let
             -> fun name=<id> '(' parameters=<id>* ')' Item    +> function
             -> '@' <id>                                       +> label(2)
             -> <id>                                           +> variable(1);
    }
}

fn main() {
    let tree = lang::parse("let a fun f(b) a let a b").unwrap();
    let names: parsers::Names<'_, lang::Kind> = tree.names();
    let first: parsers::Name<'_, '_, lang::Kind> = names.definitions().next().unwrap();
    assert_eq!((first.text(), first.span(), first.space()), ("a", 4..5, ""));
    assert!(first.is_definition() && first.node().kind() == lang::Kind::Let);
    assert_eq!(first.uses().next(), names.uses().next());
    assert_eq!(names.at(15..16).and_then(parsers::Name::definition), Some(first));
    assert_eq!((names.undefined().count(), names.outermost().count()), (1, 3));
    let (again, earlier) = names.duplicates().next().unwrap();
    assert_eq!(parsers::Diagnostic::error(again, "twice").label(earlier, "first").span(), 21..22);
    println!("ok");
}
