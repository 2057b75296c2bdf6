//! Plans the `%lookahead` that a conflict needs, and the `%prefer` that settles a tie for each reading.

use super::places;
use super::trial::Trials;
use crate::conflicts::{Example, Explained, Reading};
use crate::diagnostic::Suggestion;
use crate::resolve::AlternativeId;
use crate::sentences::{Parse, Parses, parse_each};
use crate::source::{FileId, Sources, Span};
use crate::stages::Checked;
use crate::support::{SortedSet, sort_by_key};

/// Adds to `suggestion` the edit that makes forks of the conflicts of these messages.
pub(super) fn look_ahead(
    sources: &Sources,
    checked: &Checked,
    messages: &[&Explained<'_>],
    suggestion: &mut Suggestion,
) {
    let ending = messages.iter().flat_map(|found| found.ending.iter());
    let rules: SortedSet<_> = ending.map(|alternative| alternative.rule).collect();
    let mut names = Vec::new();
    for rule in rules {
        let name = &*checked.shaped.grammar.rules[rule.index()].name.text;
        // `<keyword>` has no name that the directive could take.
        names.extend((!name.starts_with('<') && !names.contains(&name)).then_some(name));
    }
    let lines = checked.file.lookahead.iter().filter(|line| line.span.file == FileId::MAIN);
    match lines.filter_map(|line| line.rules.last()).next_back().filter(|_| !names.is_empty()) {
        Some(last) => {
            let names = names.join(" ");
            let shown = format!("%lookahead … {} {names};", last.text);
            places::append(sources, last.span, &names, shown, suggestion);
        }
        None => {
            let line = [vec!["%lookahead"], names].concat().join(" ") + ";";
            places::before_rules(sources, &checked.file).insert(suggestion, &line, "");
        }
    }
}

/// Whether the trees of a tie are made of the same alternatives, so that only their grouping differs.
pub(super) fn is_about_grouping(checked: &Checked, example: &Example<'_>) -> bool {
    let [first, second] = example.readings.each_ref().map(|reading| {
        SortedSet::from_iter(reading.parse.alternatives(&checked.automaton.bnf)).to_vec()
    });
    first == second
}

/// Inputs with several trees, on which a new `%prefer` is tried.
pub(super) struct Preferences<'a> {
    checked: &'a Checked,
    /// Those that `%prefer` decides already, and the ties of the message at hand and of the others.
    decided: Vec<Parses>,
    own_ties: Vec<Parses>,
    other_ties: Vec<Parses>,
}

impl<'a> Preferences<'a> {
    pub(super) fn new(
        trials: &mut Trials<'a>,
        found: &Explained<'_>,
        others: &[&Example<'_>],
    ) -> Self {
        let (checked, automaton) = (trials.before, &trials.before.automaton);
        let (decided, own_ties, other_ties) = Default::default();
        let mut all = Preferences { checked, decided, own_ties, other_ties };
        let mut sentences = trials.sentences_around(&found.members);
        if checked.shaped.grammar.alternatives().any(|own| own.written.prefer.is_some()) {
            sentences.extend(trials.sentences_around(&Vec::from_iter(&automaton.forks)));
        }
        sort_by_key(&mut sentences, |sentence| sentence.tokens.len());
        for (sentence, parses) in parse_each(automaton, sentences, usize::MAX) {
            match all.best(&parses, None)[..] {
                [_] if parses.found.len() > 1 => all.decided.push(parses),
                [first, second, ..]
                    if found.is_at(&sentence, &first.moves[first.divergence(second)]) =>
                {
                    all.own_ties.push(parses)
                }
                _ => {}
            }
        }
        all.other_ties = others.iter().map(|other| all.parses(&other.readings[0])).collect();
        all
    }

    fn parses(&self, reading: &Reading) -> Parses {
        reading.sentence.parses(&self.checked.automaton, usize::MAX)
    }

    /// All copies of a rule with parameters get the `%prefer` that is written in it.
    fn place(&self, id: AlternativeId) -> Span {
        self.checked.shaped.grammar[id].written.body.as_written()
    }

    /// The winners, if `added` has `%prefer` too.
    fn best<'p>(&self, parses: &'p Parses, added: Option<AlternativeId>) -> Vec<&'p Parse> {
        let (grammar, bnf) = (&self.checked.shaped.grammar, &self.checked.automaton.bnf);
        let added = added.map(|id| self.place(id));
        parses.best(|parse| {
            let more = parse.alternatives(bnf).filter(|&id| Some(self.place(id)) == added);
            parse.score(grammar, bnf) + more.count()
        })
    }

    /// An alternative whose `%prefer` lets `reading` win, and changes no tree that is decided already.
    /// The best one decides this tie on most inputs and no other tie, and is high in the tree.
    pub(super) fn for_reading(&self, reading: &Reading) -> Option<AlternativeId> {
        let (grammar, bnf) = (&self.checked.shaped.grammar, &self.checked.automaton.bnf);
        let (parses, mut candidates) = (self.parses(reading), Vec::new());
        for id in Vec::from_iter(reading.parse.alternatives(bnf)).into_iter().rev() {
            let can_take =
                grammar[id].written.prefer.is_none() && !grammar.rules[id.rule.index()].synthetic;
            candidates.extend((can_take && !candidates.contains(&id)).then_some(id));
        }
        candidates.retain(|&id| {
            let keeps = |parses| self.best(parses, Some(id)) == self.best(parses, None);
            self.best(&parses, Some(id)) == [&reading.parse] && self.decided.iter().all(keeps)
        });
        candidates.into_iter().min_by_key(|&id| {
            let open = |ties| self.left_open(ties, id);
            (self.other_ties.len() - open(&self.other_ties), open(&self.own_ties))
        })
    }

    /// Whether some input still has two trees at this conflict, once `id` has `%prefer`.
    pub(super) fn leaves_a_tie(&self, id: AlternativeId) -> bool {
        self.left_open(&self.own_ties, id) > 0
    }

    fn left_open(&self, ties: &[Parses], id: AlternativeId) -> usize {
        ties.iter().filter(|parses| self.best(parses, Some(id)).len() > 1).count()
    }
}
