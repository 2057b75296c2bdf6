//! Declared names.

use tbnf::{Name, Names, tbnf};

/// Each use as `text@start>start`, with the start of its definition or a `?`.
fn links<K>(names: &Names<'_, K>) -> String {
    let link = |name: Name<'_, '_, K>| {
        let definition = name.definition().map_or("?".into(), |own| own.span().start.to_string());
        format!("{name}@{}>{definition}", name.span().start)
    };
    names.uses().map(link).collect::<Vec<_>>().join(" ")
}

tbnf! { mod blocks = file("tests/cases/names-blocks/grammar.tbnf"); }

#[test]
fn uses_find_their_definitions() {
    let tree = blocks::parse(include_str!("../cases/names-blocks/input.txt")).unwrap();
    let names = tree.names();
    let place = |name: Name<'_, '_, _>| {
        let (line, column) = tree.line_column(name.span().start);
        format!("{line}:{column}")
    };
    let line = |name: Name<'_, '_, _>| {
        format!("{} {name} {}\n", place(name), name.definition().map_or("?".into(), place))
    };
    assert_eq!(
        names.uses().map(line).collect::<String>(),
        include_str!("../cases/names-blocks/names.txt")
    );
    assert_eq!(Vec::from_iter(names.outermost().map(place)), ["1:5", "2:4"]);
    assert_eq!(Vec::from_iter(names.undefined().map(place)), ["6:4"]);

    let function = tree.root().children().nth(1).unwrap();
    let f = names.at(function).unwrap();
    assert_eq!((f.node(), f.is_definition(), f.definition()), (function, true, Some(f)));
    assert_eq!(Vec::from_iter(f.uses().map(place)), ["1:9", "4:3"]);
    assert_eq!((names.at(9..9), names.at(0..3)), (f.uses().next(), None));
}

#[test]
fn a_scope_may_define_a_name_only_once() {
    let tree = blocks::parse("let a = 1; fn a(b, b) { let b = 1; } a; let a = 2; a;").unwrap();
    let names = tree.names();
    let pairs = names.duplicates().map(|(again, first)| (again.span().start, first.span().start));
    assert_eq!(Vec::from_iter(pairs), [(14, 4), (19, 16), (44, 4)]);
    assert_eq!(links(&names), "a@37>4 a@51>44");
}

#[test]
fn an_inserted_name_is_neither_a_use_nor_a_definition() {
    let recovered = blocks::parse_recovering("let = 1;\nlet a = 2;\nlet b = 3;\nlet = a;\n");
    assert_eq!(recovered.errors.len(), 2);
    let tree = recovered.tree.unwrap();
    let names = tree.names();
    assert_eq!(Vec::from_iter(names.definitions().map(Name::text)), ["a", "b"]);
    assert_eq!((links(&names), names.duplicates().count()), ("a@37>13".into(), 0));
}

tbnf! {
    mod classes {
        %ignore_case;
        %scope program class method;
        %define class.name in types throughout;
        %define class.name throughout;
        %define method.name onward;
        %define method.parameters inside;
        %define method as "this" inside;
        %define var;
        %refer name.part;
        %refer name.part in types;
        %refer var.type in types;
        Goal -> Item*                                                +> program;
        Item -> class name=<id> '{' Item* '}'                        +> class
             -> def name=Word '(' parameters=<id>* ')' Item* end     +> method
             ~> var Name ':' type=Word ';'                           +> var(2)
             -> alias name=<id>                                      +> alias
             -> Name;
        Name -> part=<id>                                            +> name;
        Word -> <id>                                                 +> word(1);
        %define alias.name in types;
    }
}

#[test]
fn the_options_of_the_directives_combine() {
    let check =
        |text, expected| assert_eq!(links(&classes::parse(text).unwrap().names()), expected);
    check("var a: B; class b {} A", "B@7>16 A@21>4");
    check("var a: a;", "a@7>?");
    check(
        "f def f(p) f p THIS end p this f",
        "f@0>? f@11>6 p@13>8 THIS@15>2 p@24>? this@26>? f@31>6",
    );
    check("def f(f) f end f", "f@9>6 f@15>4");
    check("alias t t var t: t; t", "t@8>6 t@17>6 t@20>14");

    let tree = classes::parse("class c { var x: c; } c").unwrap();
    let names = tree.names();
    let spaces = names.outermost().map(|name| (name.space(), name.uses().count()));
    assert_eq!(Vec::from_iter(spaces), [("types", 1), ("", 1)]);
}

#[test]
fn terminals_are_nodes_under_tree_syntax() {
    tbnf! { mod syntax {
        %tree syntax;
        %define Let.id;
        %refer <identifier>;
        Goal -> (Let | <id>)*;
        Let  -> let <id>;
    } }
    assert_eq!(links(&syntax::parse("a let a a").unwrap().names()), "a@0>? a@8>6");
}

#[test]
fn depth_and_repetition_cost_no_stack_and_linear_time() {
    const COUNT: usize = 100_000;
    let text = "{ let a = a;".repeat(COUNT) + &"b; } a;".repeat(COUNT) + &"fn b() {}".repeat(COUNT);
    let tree = blocks::parse(&text).unwrap();
    let names = tree.names();
    assert_eq!((names.undefined().count(), names.duplicates().count()), (2, COUNT - 1));
    assert_eq!(names.outermost().next().unwrap().uses().count(), COUNT);
}
