//! Writes a pattern in the syntax of the regex crate.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::pattern::{Pattern, Set, in_both_cases};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Repeat,
}

/// A pattern as a raw string.
pub(super) fn raw(regex: &str) -> String {
    let mut all = (0..).map(|count| "#".repeat(count));
    let hashes = all.find(|hashes| !regex.contains(&format!("\"{hashes}"))).unwrap_or_default();
    format!("r{hashes}\"{regex}\"{hashes}")
}

pub(super) fn regex(pattern: &Pattern) -> String {
    let has_set = |is_wanted: &dyn Fn(&Set) -> bool| {
        pattern.has(&|part| matches!(part, Pattern::Set(set) if is_wanted(set)))
    };
    let ignores_case = has_set(&|set| set.only().is_some_and(|(_, is_either)| is_either))
        && !has_set(&|set| !set.properties.is_empty() || in_both_cases(&set.listed) != set.listed);
    let mut text = match (ignores_case, has_set(&|set| *set == Set::any())) {
        (true, true) => "(?is)",
        (true, false) => "(?i)",
        (false, true) => "(?s)",
        (false, false) => "",
    }
    .to_owned();
    write(pattern, Binding::Choice, ignores_case, &mut text);
    text
}

/// The same with no flag for case, which would let `k` and `s` match more than ASCII.
pub(super) fn exact_regex(pattern: &Pattern) -> String {
    let mut text = "(?s)".to_owned();
    write(pattern, Binding::Choice, false, &mut text);
    text
}

fn write(pattern: &Pattern, outer: Binding, ignores_case: bool, text: &mut String) {
    let own = match pattern {
        Pattern::Set(set) => return write_set(set, ignores_case, text),
        Pattern::EndOfInput => return text.push_str(r"(?![\s\S])"),
        Pattern::Choice(_) => Binding::Choice,
        _ => Binding::Sequence,
    };
    text.extend((own < outer).then_some('('));
    if let Pattern::Repeat { body, times, is_lazy } = pattern {
        write(body, Binding::Repeat, ignores_case, text);
        text.extend([times.sign()].into_iter().chain(is_lazy.then_some('?')));
    } else {
        let runs = pattern.children().chunk_by(|a, b| own == Binding::Sequence && a == b);
        for (index, run) in runs.enumerate() {
            text.extend((own == Binding::Choice && index > 0).then_some('|'));
            if run.len() > 2 && run[0].spelling().is_none() {
                write(&run[0], Binding::Repeat, ignores_case, text);
                *text += &format!("{{{}}}", run.len());
            } else {
                run.iter().for_each(|part| write(part, Binding::Sequence, ignores_case, text));
            }
        }
    }
    text.extend((own < outer).then_some(')'));
}

fn write_set(set: &Set, ignores_case: bool, text: &mut String) {
    match set.only() {
        Some((c, is_either)) if ignores_case || !is_either => {
            return write_character(c, r"\.+*?()|[]{}^$", text);
        }
        _ if *set == Set::any() => return text.push('.'),
        _ => {}
    }
    let mut listed = set.listed.clone();
    if ignores_case {
        listed.difference(&ClassUnicode::new([ClassUnicodeRange::new('A', 'Z')]));
    }
    if let ([(only, _)], [], false) = (&set.properties[..], listed.ranges(), set.is_negated) {
        return text.push_str(only);
    }
    *text += if set.is_negated { "[^" } else { "[" };
    text.extend(set.properties.iter().map(|(written, _)| &**written));
    // People write the letters and digits first.
    let mut runs = listed.ranges().to_vec();
    runs.sort_by_key(|run| ['a', 'A', '0'].iter().position(|&c| c == run.start()).unwrap_or(3));
    for run in runs {
        const SPECIAL: &str = r"\[]^-";
        write_character(run.start(), SPECIAL, text);
        text.extend((run.len() > 2).then_some('-'));
        if run.len() > 1 {
            write_character(run.end(), SPECIAL, text);
        }
    }
    text.push(']');
}

fn write_character(c: char, special: &str, text: &mut String) {
    match c {
        '\n' | '\r' | '\t' => text.extend(c.escape_default()),
        '\x0c' => *text += r"\f",
        _ if special.contains(c) => text.extend(['\\', c]),
        ' '..='~' | '\u{c0}'..='\u{17e}' | 'Α'..='ω' | 'А'..='я' => text.push(c),
        '\0'..='\u{ff}' => *text += &format!(r"\x{:02X}", u32::from(c)),
        '\0'..='\u{ffff}' => *text += &format!(r"\u{:04X}", u32::from(c)),
        _ => *text += &format!(r"\u{{{:X}}}", u32::from(c)),
    }
}
