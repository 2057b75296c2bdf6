//! Random grammars that mix the directives about tokens, and texts for them.

use fastrand::Rng;

use crate::plain_grammar::{Grammar, Production, Symbol};

macro_rules! terminals {
    ($($name:ident $written:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum T { $($name,)* }

        impl T {
            pub const ALL: &[T] = &[$(T::$name,)*];

            pub fn written(self) -> &'static str {
                match self { $(T::$name => $written,)* }
            }
        }
    };
}

terminals! {
    Name "<name>" Key "'k'" Open "'('" Close "')'" Greater "'>'" Shift "'>>'" Semicolon "';'" Dash "'-'"
    Doc "<doc>" Long "<long>" Label "<label>" Quote "'\"'" Text "<text>" Begin "'{'" Finish "'}'" Bar "'|'"
    Newline "<newline>" Indent "<indent>" Dedent "<dedent>" Adjacent "<adjacent>" SameLine "<same_line>"
    Stop "<stop>" At "'@'" Bang "'!'" Query "'?'" End "<eof>"
}

impl T {
    /// A literal's text, or a class's name.
    pub fn label(self) -> &'static str {
        &self.written()[1..self.written().len() - 1]
    }

    pub fn is_literal(self) -> bool {
        self.written().starts_with('\'')
    }

    pub fn is_layout(self) -> bool {
        matches!(self, T::Newline | T::Indent | T::Dedent)
    }
}

/// In `before`, the three classes that stand for any token do so here too.
#[derive(Clone, Debug)]
pub struct Insert {
    pub terminal: T,
    pub after: Vec<T>,
    pub before: Vec<T>,
}

pub struct Mix {
    /// Its first production has the start rule that is parsed.
    pub grammar: Grammar,
    pub has_layout: bool,
    pub has_brackets: bool,
    pub ignores_bar: bool,
    pub soft: Vec<T>,
    pub inserts: Vec<Insert>,
}

const ITEMS: usize = 1;
const ITEM: usize = 2;
const EXP: usize = 3;
const PARTS: usize = 4;
/// These make two readings of the whole input, which only its last token tells apart.
const WHOLE: usize = 5;
const TWINS: [usize; 2] = [6, 7];

fn t(terminal: T) -> Symbol {
    Symbol::Terminal(terminal as usize)
}

fn some<X: Clone>(rng: &mut Rng, all: &[X], one_in: usize) -> Vec<X> {
    all.iter().filter(|_| rng.usize(..one_in) == 0).cloned().collect()
}

fn productions(rng: &mut Rng, has_layout: bool, ignores_bar: bool) -> Vec<Production> {
    let [items, item, exp, parts] = [ITEMS, ITEM, EXP, PARTS].map(Symbol::Rule);
    let end = t(rng
        .choice(&[T::Semicolon, T::Stop, T::Newline, T::Newline][..if has_layout { 4 } else { 2 }])
        .copied()
        .unwrap());
    let mut always = vec![
        (ITEMS, vec![]),
        (ITEMS, vec![items, item]),
        (ITEM, vec![exp, end]),
        (EXP, vec![t(T::Name)]),
    ];
    let mut optional = vec![
        (EXP, vec![exp, t(T::Greater), t(T::Name)]),
        (EXP, vec![exp, t(T::Greater), t(T::Greater), t(T::Open), t(T::Close)]),
        (EXP, vec![exp, t(T::Shift), t(T::Name)]),
        (EXP, vec![exp, t(T::Adjacent), t(T::Open), exp, t(T::Close)]),
        (EXP, vec![t(T::Open), exp, t(T::Close)]),
        (EXP, vec![t(T::Long)]),
        (ITEM, vec![t(T::Key), t(T::SameLine), exp, end]),
        (ITEM, vec![t(T::Key), t(T::Dash), end]),
        (ITEM, vec![t(T::Doc), item]),
        (ITEM, vec![t(T::Label), item]),
        (ITEM, vec![t(T::Begin), items, t(T::Finish)]),
        (ITEM, vec![t(T::Dash), t(T::SameLine), t(T::Adjacent), exp, end]),
    ];
    if has_layout {
        let block = [t(T::Indent), items, t(T::Dedent)];
        let opener =
            if end == t(T::Newline) { vec![exp, t(T::Dash), end] } else { vec![exp, t(T::Dash)] };
        always.push((ITEM, [&opener[..], &block].concat()));
        optional.push((ITEM, [&[t(T::Dash)][..], &block].concat()));
    }
    always.extend(some(rng, &optional, 2));
    if rng.bool() {
        let bar = if ignores_bar { vec![] } else { vec![t(T::Bar)] };
        always.extend([
            (EXP, vec![t(T::Quote), parts, t(T::Quote)]),
            (EXP, [&[t(T::Quote), parts][..], &bar, &[t(T::Long), t(T::Finish)]].concat()),
            (PARTS, vec![]),
            (PARTS, vec![parts, t(T::Text)]),
            (PARTS, vec![parts, t(T::Begin), exp, t(T::Finish)]),
        ]);
    }
    let start = rng.choice([ITEMS, ITEMS, ITEM, EXP, WHOLE, WHOLE]).unwrap();
    if start == WHOLE {
        for (twin, last) in TWINS.into_iter().zip([T::Bang, T::Query]) {
            always.extend([
                (WHOLE, vec![Symbol::Rule(twin), items, t(last)]),
                (twin, vec![t(T::At)]),
            ]);
        }
    }
    [(0, vec![Symbol::Rule(start)])]
        .into_iter()
        .chain(always)
        .map(|(lhs, rhs)| Production { lhs, rhs })
        .collect()
}

impl Mix {
    pub fn random(rng: &mut Rng) -> Self {
        let (has_layout, ignores_bar) = (rng.usize(..3) > 0, rng.bool());
        let productions = productions(rng, has_layout, ignores_bar);
        let grammar = Grammar { productions, levels: Default::default(), associativity: [""; 3] };
        let mut mix = Mix {
            grammar,
            has_layout,
            has_brackets: rng.bool(),
            ignores_bar,
            soft: Vec::new(),
            inserts: Vec::new(),
        };
        let known = |all: &[T]| -> Vec<_> {
            all.iter().copied().filter(|&terminal| mix.has(terminal)).collect()
        };
        let mut soft = some(
            rng,
            &known(&[T::Key, T::Shift, T::Doc, T::Long, T::Label, T::Newline, T::Indent]),
            2,
        );
        soft.extend(some(rng, &known(&[T::Dedent, T::Stop, T::Bar]), 12));
        let inserted = known(&[
            T::Semicolon,
            T::Stop,
            T::Stop,
            T::Newline,
            T::Dedent,
            T::Indent,
            T::Close,
            T::Finish,
        ]);
        let mut before = known(&[T::Finish, T::Close, T::Name, T::Dedent]);
        before.extend([T::End, T::End, T::Newline, T::Newline, T::SameLine]);
        let (after, mut inserts) =
            (known(&[T::Name, T::Close, T::Dash, T::Long, T::Key]), Vec::new());
        for terminal in some(rng, &inserted, 3).into_iter().chain(known(&[T::Stop])) {
            inserts.push(match rng.usize(..4) {
                0 if terminal == T::Indent => Insert {
                    terminal,
                    after: known(&[T::Dash]),
                    before: some(rng, &[T::SameLine], 2),
                },
                0 => {
                    Insert { terminal, after: some(rng, &after, 2), before: some(rng, &before, 2) }
                }
                _ => Insert { terminal, after: Vec::new(), before: some(rng, &before, 2) },
            });
        }
        for insert in
            inserts.iter_mut().filter(|insert| insert.after.is_empty() && insert.before.is_empty())
        {
            insert.before.push(T::Newline);
        }
        (mix.soft, mix.inserts) = (soft, inserts);
        mix
    }

    pub fn uses(&self, terminal: T) -> bool {
        self.grammar.uses(terminal as usize)
    }

    /// Whether the grammar has the terminal, in a rule or not.
    pub fn has(&self, terminal: T) -> bool {
        self.uses(terminal)
            || terminal.is_layout() && self.has_layout
            || terminal == T::Bar && self.uses(T::Quote)
    }

    pub fn text(&self) -> String {
        let list = |all: &[T]| {
            all.iter().map(|terminal| format!(" {}", terminal.written())).collect::<String>()
        };
        let Symbol::Rule(start) = self.grammar.productions[0].rhs[0] else { unreachable!() };
        let mut text =
            format!("%start R{start} R{ITEMS} R{EXP};\n%comment '#';\n<name> = '[a-k]+';\n");
        for (terminal, line) in [
            (T::Doc, r###"<doc> = r"##[^\r\n]*";"###),
            (T::Long, r#"<long> = r"\[(=*)\[" until "]$1]";"#),
            (T::Label, r#"<label> = r"^ ?\*";"#),
            (T::Quote, r##"<text> = r#"[^"{|\r\n]+"#;"##),
            (T::Quote, r#"%mode main = '"' => push(string), '{' => push(main), '}' => pop;"#),
            (
                T::Quote,
                r#"%mode string = <text>, '"' => pop, '{' => push(main), '|' => switch(main);"#,
            ),
            (T::At, "%lookahead R6 R7;"),
        ] {
            text.extend(self.uses(terminal).then(|| format!("{line}\n")));
        }
        text.extend((self.has(T::Bar) && self.ignores_bar).then_some("'|' => ignore();\n"));
        let except = if self.has_brackets && self.uses(T::Open) { " except '(' ')'" } else { "" };
        text.extend(self.has_layout.then(|| format!("%indent{except};\n")));
        text.extend((!self.soft.is_empty()).then(|| format!("%soft{};\n", list(&self.soft))));
        for Insert { terminal, after, before } in &self.inserts {
            let part = |word, all: &[T]| {
                if all.is_empty() { String::new() } else { format!(" {word}{}", list(all)) }
            };
            text += &format!(
                "%insert {}{}{};\n",
                terminal.written(),
                part("after", after),
                part("before", before)
            );
        }
        for Production { lhs, rhs } in &self.grammar.productions[1..] {
            let symbol = |symbol: &Symbol| match *symbol {
                Symbol::Terminal(index) => format!(" {}", T::ALL[index].written()),
                Symbol::Rule(rule) => format!(" R{rule}"),
            };
            text += &format!("R{lhs} ->{};\n", rhs.iter().map(symbol).collect::<String>());
        }
        text
    }

    fn sentence(&self, rng: &mut Rng) -> Vec<T> {
        let (mut pending, mut tokens) = (vec![Symbol::Rule(0)], Vec::new());
        for steps in 0.. {
            match pending.pop() {
                Some(Symbol::Terminal(index)) => tokens.push(T::ALL[index]),
                Some(Symbol::Rule(rule)) => {
                    let own: Vec<_> = self
                        .grammar
                        .productions
                        .iter()
                        .filter(|production| production.lhs == rule)
                        .collect();
                    let index = if steps > 25 {
                        0
                    } else {
                        rng.usize(..own.len()).max(rng.usize(..2).min(own.len() - 1))
                    };
                    pending.extend(own[index].rhs.iter().rev());
                }
                None => break,
            }
        }
        tokens
    }

    /// A sentence with random spacing, which is often valid. If it `is_broken`, it has random edits too.
    pub fn input(&self, rng: &mut Rng, is_broken: bool) -> String {
        let (mut text, mut level, mut is_tight, mut strings) = (String::new(), 0, true, Vec::new());
        for terminal in self.sentence(rng) {
            let is_left_out =
                self.inserts.iter().any(|insert| insert.terminal == terminal) && rng.bool();
            level = level + usize::from(terminal == T::Indent) - usize::from(terminal == T::Dedent);
            let own = match terminal {
                T::Adjacent | T::SameLine => "",
                T::Newline | T::Indent | T::Dedent if is_left_out => "",
                T::Newline | T::Indent | T::Dedent | T::Stop if text.ends_with('\n') => "",
                T::Newline | T::Indent | T::Dedent | T::Stop => {
                    rng.choice(["\n", "\n", " # c\n", "\n\n", "\n # c\n"]).unwrap()
                }
                _ if is_left_out => rng.choice(["", "\n"]).unwrap(),
                T::Name => rng.choice(["a", "b", "k", "kk"]).unwrap(),
                T::Doc => "## d\n",
                T::Long if strings.last() == Some(&true) => "|[[a]]",
                T::Long => rng.choice(["[[]]", "[=[ ]]\n]=]"]).unwrap(),
                T::Label => "*",
                T::Text => "t #",
                _ => terminal.label(),
            };
            if !own.trim_start().is_empty() && !own.trim_start().starts_with("# c") {
                text += &match rng.usize(..24) {
                    _ if text.ends_with('\n') => "  ".repeat(level),
                    _ if is_tight || strings.last() == Some(&true) => String::new(),
                    0 => format!("\n{}", " ".repeat(2 * level + rng.usize(..4))),
                    1..6 => String::new(),
                    _ => " ".to_owned(),
                };
            }
            text += own;
            is_tight = terminal == T::Adjacent || is_tight && own.is_empty();
            match (terminal, strings.last()) {
                (T::Quote, Some(true)) | (T::Finish, _) => drop(strings.pop()),
                (T::Quote | T::Begin, _) => strings.push(terminal == T::Quote),
                (T::Bar | T::Long, Some(true)) => *strings.last_mut().unwrap() = false,
                _ => {}
            }
        }
        for _ in 0..if is_broken { rng.usize(1..4) } else { 0 } {
            let at = rng.usize(..=text.len());
            let new = rng.choice([
                "", "", "\n", " ", "\n ", "(", ")", "\"", "{", "}", "[[", "-", ">", "#", "$", "*",
                "k",
            ]);
            text.replace_range(at..text.len().min(at + rng.usize(..3)), new.unwrap());
        }
        text
    }
}
