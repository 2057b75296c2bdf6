//! Gives a rejected name the chance to become another terminal.

use tbnf_tables::{Action, TerminalId};

use super::driver::{Driver, Halt};
use super::parse_loop::{Pace, Pause};
use crate::rules::Expectation;
use crate::span::RawToken;
use crate::stacks::Effort;

/// `token` is not valid as `terminal`, but a reduction that is waiting for its lookahead may be the
/// one that reclassifies it. So this guesses a terminal that the token could become, and reduces with
/// that lookahead. Returns whether the token's terminal then changed.
pub(super) fn await_change(
    driver: &mut Driver<'_>,
    token: RawToken,
    terminal: TerminalId,
    expectation: &Expectation,
) -> Result<bool, Halt> {
    let tables = driver.tables;
    if !tables.terminals[token.terminal.index()].lookup {
        return Ok(false);
    }
    let is_semantic = |id: TerminalId| {
        let info = tables.terminals[id.index()];
        id == token.terminal || info.host.is_some() && !info.is_literal()
    };
    let expected = expectation.terminals.iter().copied();
    let semantic = expected.clone().find(|&id| is_semantic(id) && reduces(driver, id));
    // An action can turn a name into any terminal, but needless reductions make recovery worse.
    // So when recovering, guess an arbitrary terminal only if the name has appeared before (so
    // an action may have seen it), or the user's `classify` has already returned a terminal.
    let (source, names) = (&driver.tokens.source, &driver.machine.names);
    let is_plausible = !source.reads_past_flaws
        || names.actions_classify
        || names.symbols.is_repeat(source.text, token.span);
    let mut any = expected.filter(|_| is_plausible);
    let Some(guess) = semantic.or_else(|| any.find(|&terminal| causes_action(driver, terminal)))
    else {
        return Ok(false);
    };
    while reduces(driver, guess)
        && (semantic.is_some() || causes_action(driver, guess))
        && let entry = tables.moves.action(driver.machine.cursor.state, guess)
        && driver.step(Pace::Action(RawToken { terminal: guess, ..token }, entry))?
            == Pause::Reduced
    {
        if driver.classify(token) != terminal {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `terminal`, as the next token, would cause a parse action.
fn causes_action(driver: &mut Driver<'_>, terminal: TerminalId) -> bool {
    let (depth, acts) = (driver.top(), driver.parse_loop.hooks().acts());
    let mut stacks = driver.rules(Effort::Straight).stacks;
    let top = stacks.on_frame(depth);
    acts && (stacks.can_take(top, terminal) || stacks.has_forked) && stacks.has_called_action()
}

fn reduces(driver: &Driver<'_>, lookahead: TerminalId) -> bool {
    matches!(driver.tables.action(driver.machine.cursor.state, lookahead), Action::Reduce(_))
}
