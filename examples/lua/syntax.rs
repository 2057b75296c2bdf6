//! Lua's grammar, and the token actions that read its long brackets.

use tbnf::Scan;

tbnf::tbnf! { pub mod lua = file("examples/lua/lua.tbnf"); }

pub struct LongBrackets;

impl lua::Actions for LongBrackets {
    type Error = &'static str;

    fn long_string(&mut self, token: &mut Scan<'_, lua::Terminal>) -> Result<(), Self::Error> {
        let closer = format!("]{}]", token.text().trim_matches(['-', '[']));
        let len = token.rest().find(&closer).ok_or("this long bracket is never closed")?;
        token.extend(len + closer.len());
        Ok(())
    }

    fn long_comment(&mut self, token: &mut Scan<'_, lua::Terminal>) -> Result<(), Self::Error> {
        token.skip();
        self.long_string(token)
    }
}
