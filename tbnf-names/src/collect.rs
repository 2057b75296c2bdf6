//! Lists the names and the scopes of a tree, in the order of the text.

use alloc::vec::Vec;
use core::cmp::Reverse;

use tbnf_runtime::tables::{KindNaming, NameRole, NameRule, Naming, Run, Shape, Tag};
use tbnf_runtime::{NodeId, RawTree, Span};

use crate::found::{Found, NameId, Occurrence, Scope, ScopeId};

/// What is still to do, and where in the text it begins.
#[derive(Clone, Copy)]
struct Task {
    start: u32,
    work: Work,
}

#[derive(Clone, Copy)]
enum Work {
    /// A node, with the rules for its attached text if it is in a field that has some.
    Node(NodeId, Run),
    /// A token up to this offset, with its rules.
    Token(u32, Run, Owner),
    /// The node that has the rules ends.
    Leave,
}

/// Whose rules apply to a token: those of the innermost [`Open`] node, or of the one before it.
#[derive(Clone, Copy)]
enum Owner {
    Node,
    Parent,
}

/// An open node that is a scope or has rules.
#[derive(Clone, Copy)]
struct Open {
    node: NodeId,
    end: u32,
    around: ScopeId,
    inside: ScopeId,
}

struct Collector<'t> {
    tree: &'t RawTree<'t, 't>,
    found: Found<'t>,
    /// It saves the way through the kind for each node.
    by_shape: Vec<KindNaming>,
    /// The next is the last.
    tasks: Vec<Task>,
    open: Vec<Open>,
    site: ScopeId,
    /// The last token's span, the rank of its rules, and where its occurrences begin.
    last: (Span, (bool, bool), usize),
}

pub(crate) fn collect<'t>(tree: &'t RawTree<'t, 't>, naming: &'t Naming) -> Found<'t> {
    let source = tree.source();
    let found = Found {
        naming,
        source,
        ignores_case: tree.tables().lexicon.ignore_case,
        occurrences: Vec::new(),
        hoisted: Vec::new(),
        scopes: alloc::vec![Scope { end: ScopeId(u32::MAX) }],
    };
    let (tasks, open, site, last) = Default::default();
    let of_shape =
        |shape: &Shape| naming.kinds.get(shape.kind.index()).copied().unwrap_or_default();
    let by_shape = tree.tables().shapes.iter().map(of_shape).collect();
    let mut collector = Collector { tree, found, by_shape, tasks, open, site, last };
    let mut read = 0;
    collector.enter(tree.root().id(), Run::default());
    while let Some(Task { start, work }) = collector.tasks.pop() {
        match work {
            Work::Node(node, inherited) => {
                tree.read_ahead(&mut read, node);
                collector.enter(node, inherited);
            }
            Work::Token(end, rules, owner) => {
                let owner = collector.open[collector.open.len() - 1 - owner as usize];
                collector.token(Span { start, end }, rules, owner);
            }
            Work::Leave => collector.leave(),
        }
    }
    collector.found
}

impl Collector<'_> {
    /// The two commonest sorts of node are done here: one that no rule is about, and one that is only a name.
    #[inline(always)]
    fn enter(&mut self, id: NodeId, inherited: Run) {
        let (node, naming) = (self.tree.at(id), self.found.naming);
        let kind = self.by_shape[node.shape_id().index()];
        let mut children =
            node.fields().map(|(_, child)| child).filter(|child| child.token().is_none());
        match kind.rules.of(&naming.rules) {
            _ if kind.is_scope || inherited.0 < inherited.1 => self.enter_any(id, inherited),
            [] => {
                let base = self.tasks.len();
                for child in children {
                    self.tasks.push(Task {
                        start: child.extent().start,
                        work: Work::Node(child.id(), Run::default()),
                    });
                }
                self.order_tasks(base);
            }
            [NameRule { tag: Tag::ATTACHED, .. }]
                if children.next().is_none()
                    && let Some(span) = node.attached() =>
            {
                let owner =
                    Open { node: id, end: node.extent().end, around: self.site, inside: self.site };
                self.token(span, kind.rules, owner);
            }
            _ => self.enter_any(id, inherited),
        }
    }

    fn enter_any(&mut self, id: NodeId, inherited: Run) {
        let (node, naming) = (self.tree.at(id), self.found.naming);
        let kind = naming.kinds[node.kind().index()];
        let rules = kind.rules.of(&naming.rules);
        let is_opened = kind.is_scope || !rules.is_empty();
        if is_opened {
            // The top node's scope is the outermost, unless it defines a name around itself.
            let defines_around = |rule: &NameRule| rule.defines() && !rule.is_inside;
            let is_outermost = id == self.tree.root().id() && !rules.iter().any(defines_around);
            let (around, span) = (self.site, node.extent());
            if kind.is_scope && !is_outermost {
                self.site = ScopeId(self.found.scopes.len() as u32);
                self.found.scopes.push(Scope { end: self.site });
            }
            self.open.push(Open { node: id, end: span.end, around, inside: self.site });
            self.tasks.push(Task { start: 0, work: Work::Leave });
        }
        let base = self.tasks.len();
        let of_tag = |tag: Tag| {
            let first =
                kind.rules.0 + rules.iter().take_while(|rule| rule.tag < tag).count() as u32;
            Run(first, first + rules.iter().filter(|rule| rule.tag == tag).count() as u32)
        };
        let parent = if is_opened { Owner::Parent } else { Owner::Node };
        for (run, owner) in [(inherited, parent), (of_tag(Tag::ATTACHED), Owner::Node)] {
            if run.0 < run.1 {
                let Span { start, end } =
                    node.attached().unwrap_or(Span { end: node.extent().start, ..node.extent() });
                self.tasks.push(Task { start, work: Work::Token(end, run, owner) });
            }
        }
        for (tag, child) in node.fields() {
            let run =
                if rules.is_empty() || tag == Tag::ATTACHED { Run::default() } else { of_tag(tag) };
            let Span { start, end } = child.extent();
            match child.token() {
                None => self.tasks.push(Task { start, work: Work::Node(child.id(), run) }),
                Some(_) if run.0 < run.1 => {
                    self.tasks.push(Task { start, work: Work::Token(end, run, Owner::Node) })
                }
                Some(_) => {}
            }
        }
        self.order_tasks(base);
    }

    /// A reversal or a description can put children in any order.
    #[inline(always)]
    fn order_tasks(&mut self, base: usize) {
        match &mut self.tasks[base..] {
            [] | [_] => {}
            [first, second] if first.start <= second.start => core::mem::swap(first, second),
            own => {
                own.reverse();
                if !own.is_sorted_by_key(|task| Reverse(task.start)) {
                    own.sort_by_key(|task| Reverse(task.start));
                }
            }
        }
    }

    fn leave(&mut self) {
        let Some(Open { around, inside, .. }) = self.open.pop() else { return };
        if inside != around {
            self.found.scopes[inside.0 as usize].end = ScopeId(self.found.scopes.len() as u32);
        }
        self.site = around;
    }

    /// Of all the rules that name one token, a definition beats a use, and then a field its node.
    #[inline(always)]
    fn token(&mut self, span: Span, run: Run, owner: Open) {
        let all = &self.found.naming.rules;
        let rules = || (run.0..run.1).map(|index| (index, &all[index as usize]));
        let occurrence = |(index, rule): (u32, &NameRule)| Occurrence {
            span,
            node: owner.node,
            rule: index,
            site: self.site,
            scope: if rule.is_inside { owner.inside } else { owner.around },
            visible_from: match rule.role {
                NameRole::AfterNode => owner.end,
                NameRole::Throughout => 0,
                _ => span.start,
            },
            target: NameId::NONE,
            next: NameId::NONE,
        };
        let occurrences = &mut self.found.occurrences;
        if let [only @ NameRule { implicit: None, .. }] = run.of(all)
            && span != self.last.0
            && span.start < span.end
        {
            self.last = (span, (only.defines(), only.tag != Tag::ATTACHED), occurrences.len());
            self.found.hoisted.extend(
                (only.role == NameRole::Throughout).then_some(NameId(occurrences.len() as u32)),
            );
            return occurrences.push(occurrence((run.0, only)));
        }
        let changed_from = if span == self.last.0 { self.last.2 } else { occurrences.len() };
        // A token that recovery inserted has no text.
        if let Some((_, first)) = rules().find(|(_, rule)| rule.implicit.is_none())
            && span.start < span.end
        {
            let (rank, (last_span, last_rank, last_start)) =
                ((first.defines(), first.tag != Tag::ATTACHED), self.last);
            if span != last_span || rank > last_rank {
                if span == last_span {
                    let is_implicit = |own: &Occurrence| all[own.rule as usize].implicit.is_some();
                    let implicit =
                        Vec::from_iter(occurrences.drain(last_start..).filter(is_implicit));
                    occurrences.extend(implicit);
                }
                self.last = (span, rank, occurrences.len());
                let written = rules().filter(|(_, rule)| rule.implicit.is_none());
                let definitions = written.clone().filter(|(_, rule)| rule.defines()).count();
                written
                    .take(definitions.max(1))
                    .for_each(|rule| occurrences.push(occurrence(rule)));
            }
        }
        occurrences.extend(rules().filter(|(_, rule)| rule.implicit.is_some()).map(occurrence));
        let hoisted = &mut self.found.hoisted;
        while hoisted.pop_if(|id| id.0 as usize >= changed_from).is_some() {}
        let is_hoisted =
            |&index: &usize| all[occurrences[index].rule as usize].role == NameRole::Throughout;
        hoisted.extend(
            (changed_from..occurrences.len()).filter(is_hoisted).map(|index| NameId(index as u32)),
        );
    }
}
