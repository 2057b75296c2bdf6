//! The page: the rules, the tokens, the comments, the modes and the precedence table.

use std::collections::HashMap;
use std::io::{self, Write};

use tbnf_grammar::{Outline, OutlinedLevel, OutlinedMode, OutlinedRule, OutlinedToken};

use super::diagram;
use super::html::{anchor, escape};

fn link(name: &str) -> String {
    format!(r##"<a href="#{}">{}</a>"##, anchor(name), escape(name))
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

/// Without the blank after each `///`, and with the text between backticks as code.
fn comment(text: &str) -> String {
    let lines: Vec<_> = text.lines().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let (text, mut html) = (lines.join("\n"), String::new());
    let mut rest = &*text;
    while let Some(at) = rest.find('`') {
        let inner = rest[at..].trim_start_matches('`');
        let Some((inner, after)) = inner.split_once(&rest[at..rest.len() - inner.len()]) else {
            break;
        };
        html += &(escape(&rest[..at]) + &code(inner.trim()));
        rest = after;
    }
    format!(r#"<p class="comment">{html}{}</p>"#, escape(rest))
}

pub(super) fn write(
    out: &mut dyn Write,
    title: &str,
    outline: &Outline,
    example: &mut dyn FnMut(&str) -> Option<String>,
) -> io::Result<()> {
    let (title, style) = (escape(title), include_str!("page.css"));
    writeln!(out, r#"<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">"#)?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(out, "<title>{title}</title>\n<style>\n{style}</style></head>\n<body><nav>")?;
    let parts = [
        ("tokens", "Tokens", true),
        ("comments", "Comments", !outline.comments.is_empty()),
        ("modes", "Modes", !outline.modes.is_empty()),
        ("levels", "Precedence", !outline.levels.is_empty()),
    ];
    for (id, heading, _) in parts.into_iter().filter(|(_, _, is_there)| *is_there) {
        writeln!(out, r##"<a href="#all-{id}"><b>{heading}</b></a>"##)?;
    }
    let mut index = Vec::from_iter(outline.rules.iter().map(|rule| &rule.name));
    index.sort_by_key(|name| (name.to_lowercase(), *name));
    index.into_iter().try_for_each(|name| writeln!(out, "{}", link(name)))?;
    writeln!(out, "</nav>\n<main><h1>{title}</h1>\n<h2>Rules</h2>")?;
    let mut users = HashMap::<_, Vec<_>>::new();
    for rule in &outline.rules {
        rule.uses.iter().for_each(|used| users.entry(used).or_default().push(rule.name.clone()));
    }
    for rule in &outline.rules {
        write_rule(out, rule, &users.remove(&rule.name).unwrap_or_default(), example(&rule.name))?;
    }
    write_tokens(out, &outline.tokens)?;
    if !outline.comments.is_empty() {
        writeln!(out, r#"<h2 id="all-comments">Comments</h2>"#)?;
        outline.comments.iter().try_for_each(|form| writeln!(out, "<p>{}</p>", code(form)))?;
    }
    if !outline.modes.is_empty() {
        write_modes(out, &outline.modes)?;
    }
    if !outline.levels.is_empty() {
        write_levels(out, &outline.levels)?;
    }
    writeln!(out, "</main></body></html>")
}

fn write_rule(
    out: &mut dyn Write,
    rule: &OutlinedRule,
    users: &[String],
    example: Option<String>,
) -> io::Result<()> {
    let head = match &rule.parameters[..] {
        [] => rule.name.clone(),
        parameters => format!("{}!({})", rule.name, parameters.join(", ")),
    };
    writeln!(out, r#"<section id="{}"><h3>{}</h3>"#, anchor(&rule.name), escape(&head))?;
    rule.comments.iter().try_for_each(|text| writeln!(out, "{}", comment(text)))?;
    writeln!(out, r#"<div class="diagram">{}</div>"#, diagram::svg(rule))?;
    writeln!(out, r#"<div class="text">{}</div>"#, escape(rule.text.trim_end()))?;
    if let Some(example) = example {
        writeln!(out, r#"<pre title="A generated example">{}</pre>"#, escape(&example))?;
    }
    for (label, names) in [("Uses", &rule.uses[..]), ("Used by", users)] {
        let links: Vec<_> = names.iter().map(|name| link(name)).collect();
        if !links.is_empty() {
            writeln!(out, r#"<p class="links">{label} {}</p>"#, links.join(", "))?;
        }
    }
    writeln!(out, "</section>")
}

fn write_tokens(out: &mut dyn Write, tokens: &[OutlinedToken]) -> io::Result<()> {
    let is_plain = |token: &&OutlinedToken| {
        token.pattern.is_none() && token.alias.is_none() && token.comment.is_empty()
    };
    writeln!(out, r#"<h2 id="all-tokens">Tokens</h2><table>"#)?;
    for token in tokens.iter().filter(|token| !is_plain(token)) {
        let names: Vec<_> =
            token.alias.iter().chain([&token.name]).map(|name| code(name)).collect();
        let (pattern, text) =
            (code(token.pattern.as_deref().unwrap_or("")), comment(&token.comment));
        writeln!(
            out,
            r#"<tr id="{}"><td>{}</td><td>{pattern}{text}</td></tr>"#,
            anchor(&token.name),
            names.join(" ")
        )?;
    }
    let literals: Vec<_> = tokens.iter().filter(is_plain).map(|token| code(&token.name)).collect();
    writeln!(out, "</table>\n<p>{}</p>", literals.join(" &nbsp; "))
}

fn write_modes(out: &mut dyn Write, modes: &[OutlinedMode]) -> io::Result<()> {
    writeln!(out, r#"<h2 id="all-modes">Modes</h2><table>"#)?;
    for OutlinedMode { name, members } in modes {
        let members = Vec::from_iter(members.iter().map(|member| code(member)));
        writeln!(out, "<tr><td>{}</td><td>{}</td></tr>", code(name), members.join(" &nbsp; "))?;
    }
    writeln!(out, "</table>")
}

fn write_levels(out: &mut dyn Write, levels: &[OutlinedLevel]) -> io::Result<()> {
    writeln!(out, r#"<h2 id="all-levels">Precedence</h2><p>A later row binds tighter.</p>"#)?;
    writeln!(out, "<table><tr><th>Associativity</th><th>Operators</th></tr>")?;
    for OutlinedLevel { members, associativity } in levels {
        writeln!(out, "<tr><td>{associativity}</td><td>{}</td></tr>", code(&members.join("  ")))?;
    }
    writeln!(out, "</table>")
}
