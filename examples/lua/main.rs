//! Checks a Lua 5.4 file and lists the globals that it uses: `cargo run --example lua FILE`.

#[path = "../common/mod.rs"]
mod common;
mod globals;
mod syntax;

use std::process::ExitCode;

use crate::globals::Globals;
use crate::syntax::lua;

fn list_globals(name: &str, bytes: Vec<u8>) -> common::Outcome {
    let file = common::decode(name, bytes, true)?;
    // Lua skips a first line like `#!/usr/bin/lua`. Keep its line break, so that line numbers stay
    // right.
    let text = match file.trim_start_matches('\u{feff}') {
        script if script.starts_with('#') => &script[script.find('\n').unwrap_or(script.len())..],
        _ => &file,
    };
    let tree = common::tree(lua::parse_recovering(text), name, text)?;
    let globals = Globals::of(&tree);
    match &globals.mistakes[..] {
        [] => Ok(globals.names().iter().flat_map(|name| [name, "\n"]).collect()),
        mistakes => {
            Err(mistakes.iter().take(100).map(|mistake| mistake.render(name, text)).collect())
        }
    }
}

fn main() -> ExitCode {
    common::run(None, list_globals)
}

#[cfg(test)]
mod tests {
    fn globals(text: &str) -> Option<String> {
        super::list_globals("test", text.into())
            .ok()
            .map(|names| names.trim_end().replace('\n', " "))
    }

    #[test]
    fn names_are_scoped_as_in_lua() {
        for (text, expected) in [
            ("local x = x print(x)", "print x"),
            ("local function f() return f, g end", "g"),
            ("local f = function() return f end", "f"),
            ("for i = i, n do use(i) end", "i n use"),
            ("for k, v in pairs(t) do local w = k end return w", "pairs t w"),
            ("repeat local done = 1 until done", ""),
            ("function a.b:c(p, ...) return self, p, q.r, { s = t } end", "a q t"),
            ("#!/usr/bin/lua\n--[==[ ]] x ]==] y = [[ z ]] --[ w", "y"),
        ] {
            assert_eq!(globals(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn what_lua_refuses_is_refused() {
        for text in [
            "x = 3x",
            "x = 1..2",
            r"x = '\256'",
            r"x = '\q'",
            "x = [[",
            "--[[",
            "f() = 1",
            "a.b",
            "(a)",
            "break",
            "function f() return ... end",
            "local x <big> = 1",
            "local x <const> = 1 x = 2",
            "return 1 x = 2",
        ] {
            assert_eq!(globals(text), None, "{text}");
        }
    }
}
