//! The Rust types that a rule or a node gives, as a hover shows them.

use std::collections::HashMap;

use tbnf_grammar::interface::{Element, Field, Interface, Multiplicity, NodeKind};

/// Rust code, by the name of a rule, and by that of a node.
#[derive(Default)]
pub(super) struct Types {
    pub(super) of_rules: HashMap<String, String>,
    pub(super) of_nodes: HashMap<String, String>,
}

fn field(interface: &Interface, field: &Field) -> String {
    let element = match field.element {
        Element::Token => "Token".to_owned(),
        Element::View(kind) => format!("node::{}", interface.kinds[kind.index()].named.name),
        Element::Any => "Ast".to_owned(),
        Element::KindSet(choice) => {
            format!("ast::{}", interface.choices[choice.index()].named.name)
        }
    };
    let whole = match field.count.into() {
        Multiplicity::One => element,
        Multiplicity::Optional => format!("Option<{element}>"),
        Multiplicity::Many => format!("Fields<{element}>"),
    };
    format!("    fn {}() -> {whole};\n", field.name)
}

fn node(interface: &Interface, kind: &NodeKind) -> String {
    let value = kind.has_value.then(|| "    fn value() -> &str;\n".to_owned());
    match kind.fields.iter().map(|one| field(interface, one)).chain(value).collect::<String>() {
        methods if methods.is_empty() => format!("struct node::{};\n", kind.named.name),
        methods => format!("impl node::{} {{\n{methods}}}\n", kind.named.name),
    }
}

/// The rules that some alternatives are of, or that some `%enum` or `%value` lists.
fn heads(lines: &[String]) -> Vec<&str> {
    let mut heads = Vec::new();
    for line in lines {
        match line.strip_prefix('%').and_then(|line| line.split_once(" = ")) {
            Some((_, listed)) => heads.extend(listed.trim_end_matches(';').split(' ')),
            None => heads.extend(line.split([' ', '!']).next()),
        }
    }
    heads.sort_unstable();
    heads.dedup();
    heads
}

pub(super) fn types(interface: &Interface) -> Types {
    let mut types = Types::default();
    for choice in &interface.choices {
        let variants: Vec<_> =
            choice.kinds.iter().map(|kind| &*interface.kinds[kind.index()].named.name).collect();
        let code = match variants[..] {
            [only] => format!("type ast::{} = node::{only};\n", choice.named.name),
            _ => format!("enum ast::{} {{ {} }}\n", choice.named.name, variants.join(", ")),
        };
        for head in heads(&choice.named.rules).into_iter().chain([&*choice.named.written]) {
            types.of_rules.entry(head.to_owned()).or_insert_with(|| code.clone());
        }
    }
    for value in &interface.value_types {
        for head in heads(&value.rules) {
            *types.of_rules.entry(head.to_owned()).or_default() +=
                &format!("type Value = Actions::{};\n", value.name);
        }
    }
    for kind in &interface.kinds {
        let code = node(interface, kind);
        heads(&kind.named.rules)
            .into_iter()
            .for_each(|head| *types.of_rules.entry(head.to_owned()).or_default() += &code);
        types.of_nodes.insert(kind.named.written.clone(), code);
    }
    types
}
