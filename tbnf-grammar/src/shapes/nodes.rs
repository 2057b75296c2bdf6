//! The nodes that a grammar makes.

use tbnf_tables::{Grouping, KindId, ShapeId};

use super::description::Part;
use super::emit::EmitItem;
use crate::interface::{KindSet, Named};
use crate::resolve::{PerAlternative, PerLeaf};

/// What an alternative does with the nodes of its symbols. All three notations are translated to
/// this.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Pass,
    Node(ShapeId),
    /// A node, unless there is exactly one child.
    NodeUnlessSingle(ShapeId),
    /// Promotion operators. The shape is that of the rule's own node, or `None` if the operators
    /// always relabel that node.
    Promoted(Option<ShapeId>),
    Sequence(Grouping, Option<ShapeId>),
    Described(Part, Option<ShapeId>),
}

impl Form {
    pub(crate) fn shape(&self) -> Option<ShapeId> {
        match *self {
            Form::Pass => None,
            Form::Node(shape) | Form::NodeUnlessSingle(shape) => Some(shape),
            Form::Promoted(shape) | Form::Sequence(_, shape) | Form::Described(_, shape) => shape,
        }
    }
}

/// What the nodes of one alternative or terminal have in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub(crate) kind: KindId,
    pub(crate) label: String,
    pub(crate) attaches_itself: bool,
    pub(crate) nullable: bool,
    pub(crate) emit: [Vec<EmitItem>; 3],
}

pub(crate) struct Nodes {
    pub(crate) forms: PerAlternative<Form>,
    /// The leaf node that a terminal makes.
    pub(crate) leaf_shapes: PerLeaf<Option<ShapeId>>,
    /// The first is [`ShapeId::TOKEN`].
    pub(crate) shapes: Vec<Shape>,
    /// The node names, by [`KindId`].
    pub(crate) kinds: Vec<Named>,
    /// The node actions, each with the kinds that it is called for.
    pub(crate) node_actions: Vec<KindSet>,
}
