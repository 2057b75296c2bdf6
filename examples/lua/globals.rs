//! Finds the globals that a file uses, and the errors that Lua reports although the grammar allows
//! them.

use std::collections::BTreeSet;

use tbnf::{Diagnostic, Flow, Names};

use crate::syntax::lua::{self, Kind, Node, Visitor, ast, node};

pub struct Globals<'t> {
    pub mistakes: Vec<Diagnostic>,
    names: Names<'t, Kind>,
    /// The functions that enclose the current node, outermost (the chunk) first.
    functions: Vec<Function>,
}

struct Function {
    has_varargs: bool,
    open_loops: usize,
}

impl<'t> Globals<'t> {
    pub fn of(tree: &'t lua::Tree<'_>) -> Self {
        let functions = vec![Function { has_varargs: true, open_loops: 0 }];
        let mut pass = Globals { mistakes: Vec::new(), names: tree.names(), functions };
        tree.visit(&mut pass);
        pass
    }

    /// The variables that no local defines. They are fields of the table `_ENV`.
    pub fn names(&self) -> BTreeSet<&'t str> {
        let variables = self.names.undefined().filter(|name| name.space().is_empty());
        variables.map(|name| name.text()).filter(|name| *name != "_ENV").collect()
    }

    fn function(&mut self) -> &mut Function {
        self.functions.last_mut().expect("the chunk is a function")
    }

    fn check_assignable(&mut self, name: node::Name<'t>) {
        let Some(definition) = self.names.at(name).and_then(|name| name.definition()) else {
            return;
        };
        let Some(statement) = definition.node().cast::<node::Local<'t>>() else { return };
        let local = statement.local().find(|local| local.span().start == definition.span().start);
        if let Some(attribute) = local.and_then(|local| local.attribute()) {
            let error = Diagnostic::error(name, format!("`{definition}` is a constant"));
            self.mistakes.push(error.label(attribute, "by this attribute"));
        }
    }
}

fn is_loop(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::While | Kind::Repeat | Kind::For)
}

impl<'t> Visitor<'t> for Globals<'t> {
    fn enter(&mut self, node: Node<'t>) -> Flow {
        self.function().open_loops += usize::from(is_loop(node));
        Flow::Continue
    }

    fn leave(&mut self, node: Node<'t>) -> Flow {
        self.function().open_loops -= usize::from(is_loop(node));
        Flow::Continue
    }

    fn enter_body(&mut self, body: node::Body<'t>) -> Flow {
        self.functions.push(Function { has_varargs: body.varargs().is_some(), open_loops: 0 });
        Flow::Continue
    }

    fn leave_body(&mut self, _: node::Body<'t>) -> Flow {
        self.functions.pop();
        Flow::Continue
    }

    fn enter_local_name(&mut self, local: node::LocalName<'t>) -> Flow {
        if let Some(attribute) =
            local.attribute().filter(|own| !matches!(own.text(), "const" | "close"))
        {
            self.mistakes
                .push(Diagnostic::error(attribute, format!("unknown attribute `{attribute}`")));
        }
        Flow::Continue
    }

    fn enter_assign(&mut self, assign: node::Assign<'t>) -> Flow {
        for target in assign.targets() {
            if let ast::Variable::Name(name) = target {
                self.check_assignable(name);
            }
        }
        Flow::Continue
    }

    fn enter_function_statement(&mut self, function: node::FunctionStatement<'t>) -> Flow {
        if function.path().next().is_none() && function.method().is_none() {
            self.check_assignable(function.name());
        }
        Flow::Continue
    }

    fn enter_varargs(&mut self, dots: node::Varargs<'t>) -> Flow {
        if !self.function().has_varargs {
            self.mistakes.push(Diagnostic::error(dots, "`...` outside a function that takes it"));
        }
        Flow::Continue
    }

    fn enter_break(&mut self, statement: node::Break<'t>) -> Flow {
        if self.function().open_loops == 0 {
            self.mistakes.push(Diagnostic::error(statement, "`break` outside a loop"));
        }
        Flow::Continue
    }
}
