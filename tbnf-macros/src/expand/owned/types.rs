//! Decides which owned types there are, and how each field is stored.

use std::collections::{BTreeMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tbnf_grammar::interface::{Element, Interface, KindSet, Multiplicity, Named, NodeKind};
use tbnf_grammar::{snake_case, unique};
use tbnf_tables::KindId;

use crate::expand::fields::{KindMethod, summary};
use crate::expand::names::{Idents, ident};

/// What a type is called.
#[derive(Clone)]
pub(super) struct Name {
    pub(super) own: Ident,
    /// From the module `owned`. Its view has the same path from the grammar's module.
    pub(super) path: TokenStream,
    /// Its method of `VisitorMut`.
    pub(super) visit: Ident,
}

pub(super) struct Struct<'a> {
    pub(super) name: Name,
    pub(super) kind: KindId,
    pub(super) named: &'a Named,
    pub(super) fields: Vec<Stored>,
    /// The names of the fields for the attached text, the span and the comments.
    pub(super) value: Option<Ident>,
    pub(super) span: Ident,
    pub(super) comments: Option<Ident>,
}

pub(super) struct Stored {
    pub(super) name: Ident,
    pub(super) summary: String,
    pub(super) kind_method: Option<KindMethod>,
    /// `None` for the children of a node that has no fields.
    pub(super) tag: Option<u16>,
    /// `None` for tokens.
    pub(super) element: Option<Name>,
    pub(super) count: Multiplicity,
    /// It can hold its own node's kind again.
    pub(super) is_recursive: bool,
}

pub(super) struct Enum<'a> {
    pub(super) name: Name,
    /// `None` for `Ast`.
    pub(super) named: Option<&'a Named>,
    pub(super) kinds: Vec<KindId>,
}

pub(super) struct OwnedTypes<'a> {
    /// By kind.
    pub(super) structs: Vec<Struct<'a>>,
    /// `Ast` first.
    pub(super) enums: Vec<Enum<'a>>,
    pub(super) aliases: Vec<(&'a KindSet, TokenStream)>,
}

impl<'a> OwnedTypes<'a> {
    pub(super) fn new(interface: &'a Interface, idents: Idents<'_>, prints: bool) -> Self {
        let mut taken = HashSet::new();
        let mut name = |own: Ident, module: TokenStream| {
            let mut method = snake_case(&own.to_string());
            if taken.contains(&method) {
                method = unique(&format!("{method}_enum"), |name| taken.contains(name));
            }
            let visit = format_ident!("visit_{method}");
            taken.insert(method);
            Name { path: quote!(#module #own), own, visit }
        };
        let of_kinds: Vec<_> = interface
            .kinds
            .iter()
            .map(|kind| name(idents.item(&kind.named), quote!(node::)))
            .collect();
        let all = (0..of_kinds.len() as u16).map(KindId).collect();
        let mut enums = vec![Enum { name: name(ident("Ast"), quote!()), named: None, kinds: all }];
        let (mut of_choices, mut firsts, mut aliases) =
            (Vec::new(), BTreeMap::<_, Name>::new(), Vec::new());
        for choice in &interface.choices {
            let known = match choice.kinds[..] {
                [only] => Some(&of_kinds[only.index()]),
                _ => firsts.get(&choice.kinds),
            };
            aliases.extend(known.map(|known| (choice, known.path.clone())));
            of_choices.push(known.cloned().unwrap_or_else(|| {
                let name = name(idents.item(&choice.named), quote!(ast::));
                enums.push(Enum {
                    name: name.clone(),
                    named: Some(&choice.named),
                    kinds: choice.kinds.clone(),
                });
                firsts.entry(&choice.kinds).or_insert(name).clone()
            }));
        }
        let groups = interface.recursive_groups();
        let of_kind = |(index, kind): (usize, &'a NodeKind)| {
            let stored = kind.fields.iter().map(|field| Stored {
                name: idents.field(field),
                summary: summary(field),
                kind_method: KindMethod::of(interface, field, &kind.fields),
                tag: Some(field.tag.0),
                element: match field.element {
                    Element::Token => None,
                    Element::Any => Some(enums[0].name.clone()),
                    Element::View(kind) => Some(of_kinds[kind.index()].clone()),
                    Element::KindSet(choice) => Some(of_choices[choice.index()].clone()),
                },
                count: field.count.into(),
                is_recursive: interface
                    .kinds_of(&field.element)
                    .iter()
                    .any(|inner| groups[inner.index()] == groups[index]),
            });
            let children = kind.is_opaque.then(|| Stored {
                name: ident("children"),
                summary: " Its children.".to_owned(),
                kind_method: None,
                tag: None,
                element: Some(enums[0].name.clone()),
                count: Multiplicity::Many,
                is_recursive: true,
            });
            // A field's own name never ends in `_`.
            let free = |name| {
                ident(&format!(
                    "{name}{}",
                    if kind.fields.iter().any(|field| field.name == name) { "_" } else { "" }
                ))
            };
            Struct {
                name: of_kinds[index].clone(),
                kind: KindId(index as u16),
                named: &kind.named,
                fields: stored.chain(children).collect(),
                value: kind.has_value.then(|| free("value")),
                span: free("span"),
                comments: prints.then(|| free("comments")),
            }
        };
        OwnedTypes {
            structs: interface.kinds.iter().enumerate().map(of_kind).collect(),
            enums,
            aliases,
        }
    }
}
