//! Writes `with_reduction`, which in an optimised build passes each reduction to the parse loop as
//! constants, so that the optimiser can specialise the loop for it.
//!
//! Reductions that differ only in their left side and the shape of their node share one match arm.
//! This file calls such a group a *form*. Sharing keeps the code small, and the jump to it easy to
//! predict.

use std::collections::HashMap;

use tbnf_tables::{Build, ShapeId, Tables, Value};

/// Up to this many forms get code of their own. More would cost more in build time and cache
/// misses than they save.
const MOST_FORMS: usize = 160;

/// A placeholder for the shape, which can differ between the reductions of a form.
const ANY_SHAPE: ShapeId = ShapeId(u16::MAX);

/// Returns `build` with its shape replaced by [`ANY_SHAPE`], and the shape that it had.
fn split(mut build: Build) -> (Build, ShapeId) {
    let shape = match &mut build {
        Build::Leaf(shape) | Build::Pair(shape, ..) | Build::Parts(Some(shape), _) => {
            std::mem::replace(shape, ANY_SHAPE)
        }
        _ => ShapeId::TOKEN,
    };
    (build, shape)
}

/// Whether each plan gets an arm of its own, so that its parse action is a constant too.
pub(super) fn has_constant_actions(tables: &Tables) -> bool {
    tables.reductions.len() <= MOST_FORMS
        && tables.plans.iter().any(|plan| matches!(plan.value, Value::Call(_)))
}

pub(super) fn implementation(tables: &Tables) -> String {
    let builds: Vec<_> = (tables.reductions.iter())
        .map(|reduction| split(tables.plans[reduction.plan.index()].build))
        .collect();
    let is_by_plan = has_constant_actions(tables);
    let mut members: HashMap<_, Vec<usize>> = HashMap::new();
    for (id, (reduction, (build, _))) in tables.reductions.iter().zip(&builds).enumerate() {
        // Steps are interpreted at run time, so constants would not speed them up.
        if !matches!(build, Build::Steps(_)) {
            let plan = is_by_plan.then_some(reduction.plan.0);
            members.entry((reduction.len, *build, plan)).or_default().push(id);
        }
    }
    // Short productions are reduced most often.
    let mut forms: Vec<_> = members.into_values().collect();
    forms.sort_by_key(|ids| (tables.reductions[ids[0]].len, ids[0]));
    forms.truncate(MOST_FORMS);

    let arm = |ids: &Vec<usize>| {
        let (first, (build, shape)) = (tables.reductions[ids[0]], builds[ids[0]]);
        let symbol = match ids.iter().all(|&id| tables.reductions[id].symbol == first.symbol) {
            true => format!("symbol: {:?},", first.symbol),
            false => String::new(),
        };
        let (shape, rest) = match ids.len() {
            1 => (format!("{shape:?}"), format!("plan: {:?}", first.plan)),
            _ => ("ShapeId(SHAPES_MADE[id])".to_owned(), "..REDUCTIONS[id]".to_owned()),
        };
        let build = format!("{build:?}").replace(&format!("{ANY_SHAPE:?}"), &shape);
        let ids: Vec<_> = ids.iter().map(usize::to_string).collect();
        format!(
            "{} => make(Reduction {{ len: {}, {symbol} {rest} }}, {build}),",
            ids.join("|"),
            first.len
        )
    };
    let mut arms: String = forms.iter().map(arm).collect();
    arms += match forms.iter().map(Vec::len).sum::<usize>() == builds.len() {
        true => "_ => ::core::unreachable!()",
        false => "_ => make(REDUCTIONS[id], PLANS[REDUCTIONS[id].plan.index()].build)",
    };
    let shapes: Vec<_> = builds.iter().map(|(_, shape)| shape.0).collect();
    format!(
        "impl __tbnf::Reductions for Syntax {{ #[cfg(not(debug_assertions))] #[inline(always)] \
         fn with_reduction<R>(&self, id: ReductionId, make: impl FnOnce(Reduction, Build) -> R) -> R {{ \
         #[allow(dead_code)] static SHAPES_MADE: [u16; {}] = {shapes:?}; \
         let id = id.index(); match id {{ {arms} }} }} }}",
        shapes.len()
    )
}
