//! An owned AST for a grammar that is known only at run time.

use fastrand::Rng;
use tbnf::OwnedToken;
use tbnf_grammar::Compiled;
use tbnf_runtime::tables::{KindId, Tag};
use tbnf_runtime::{Outline, Part, RawRef};

use crate::support::Number;

impl tbnf::__private::Terminals for Number {}

#[derive(Clone, Debug, PartialEq)]
pub enum Loose {
    /// The last field has the children that are in no other.
    Node {
        kind: KindId,
        fields: Vec<Vec<Loose>>,
        value: String,
        span: Place,
    },
    Token(OwnedToken<Number>),
}

/// A span, which comparisons ignore.
#[derive(Clone, Debug)]
pub struct Place(std::ops::Range<usize>);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Part for Loose {
    fn outline(&self) -> Outline<'_> {
        match self {
            Loose::Node { kind, .. } => Outline::Node(*kind, "node", &[]),
            Loose::Token(token) => token.outline(),
        }
    }

    fn part(&self, index: usize) -> Option<&dyn Part> {
        let Loose::Node { fields, value, span, .. } = self else { return None };
        match fields.get(index) {
            Some(field) => Some(field),
            None => [value as &dyn Part, &span.0].get(index - fields.len()).copied(),
        }
    }
}

/// The way down to a node: a field and an index for each step.
type Path = Vec<(usize, usize)>;

impl Loose {
    pub fn new(compiled: &Compiled, node: RawRef<'_, '_>) -> Self {
        let source = node.tree().source();
        if let Some(token) = node.token() {
            let span = token.span.range();
            return Loose::Token(OwnedToken {
                text: source[span.clone()].into(),
                terminal: None,
                span,
            });
        }
        let described = &compiled.interface().kinds[node.kind().index()].fields;
        let field = |tag: Tag| {
            let children = node.fields().filter(|(own, _)| *own == tag);
            children.map(|(_, child)| Loose::new(compiled, child)).collect()
        };
        Loose::Node {
            kind: node.kind(),
            span: Place(node.extent().range()),
            fields: described.iter().map(|field| field.tag).chain([Tag::NONE]).map(field).collect(),
            value: node.attached().map_or("", |span| &source[span.range()]).to_owned(),
        }
    }

    /// Swaps two subtrees that the generated types would let a user swap, if it finds any.
    pub fn swap(&mut self, compiled: &Compiled, rng: &mut Rng) -> bool {
        let mut places = Vec::new();
        self.list_places(compiled, &mut Vec::new(), &mut places);
        for _ in 0..places.len().min(50) {
            let [one, other] = [(); 2].map(|()| &places[rng.usize(..places.len())]);
            let is_apart = !one.0.starts_with(&other.0) && !other.0.starts_with(&one.0);
            if is_apart && one.2.contains(&other.1) && other.2.contains(&one.1) {
                let first = self.at(&one.0).clone();
                *self.at(&one.0) = std::mem::replace(self.at(&other.0), first);
                return true;
            }
        }
        false
    }

    /// Each node below, with its kind and the kinds that its field can hold.
    fn list_places(
        &self,
        compiled: &Compiled,
        path: &mut Path,
        places: &mut Vec<(Path, KindId, Vec<KindId>)>,
    ) {
        let (Loose::Node { kind, fields, .. }, interface) = (self, compiled.interface()) else {
            return;
        };
        for (field, described) in interface.kinds[kind.index()].fields.iter().enumerate() {
            for (index, child) in fields[field].iter().enumerate() {
                if let Loose::Node { kind, .. } = child {
                    path.push((field, index));
                    places.push((
                        path.clone(),
                        *kind,
                        interface.kinds_of(&described.element).to_vec(),
                    ));
                    child.list_places(compiled, path, places);
                    path.pop();
                }
            }
        }
    }

    fn at(&mut self, path: &[(usize, usize)]) -> &mut Loose {
        match (self, path) {
            (Loose::Node { fields, .. }, [(field, index), rest @ ..]) => {
                fields[*field][*index].at(rest)
            }
            (node, _) => node,
        }
    }
}
