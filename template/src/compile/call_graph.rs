//! Who calls whom. A path has no conditions, so recursion would never end, and the depth and the size
//! of a call are known before it runs.

use express_parser::{Diagnostic, Span};

use super::Compiled;
use crate::program::Step;
use crate::{code, limits};

/// How many templates of a cycle a message names.
const NAMED: usize = 8;

#[derive(Clone, Copy)]
enum Visit {
    New,
    /// It is being visited, at this position of the stack.
    Open(usize),
    /// `None` if it cannot run.
    Done(Option<Cost>),
}

#[derive(Clone, Copy)]
struct Cost {
    depth: usize,
    size: usize,
}

/// Reports recursion and calls beyond the limits, and says of each template whether it can run.
pub(super) fn check(compiled: &Compiled<'_>, findings: &mut [Vec<Diagnostic>]) -> Vec<bool> {
    let mut visits = vec![Visit::New; findings.len()];
    for start in 0..findings.len() {
        if !matches!(visits[start], Visit::New) {
            continue;
        }
        visits[start] = Visit::Open(0);
        let mut stack = vec![(start, compiled.programs[start].calls())];
        while let Some((template, calls)) = stack.last_mut() {
            let template = *template;
            match calls.next().map(|(callee, span)| (callee, span, visits[callee])) {
                Some((callee, _, Visit::New)) => {
                    visits[callee] = Visit::Open(stack.len());
                    stack.push((callee, compiled.programs[callee].calls()));
                }
                Some((_, span, Visit::Open(position))) => {
                    let cycle = stack[position..].iter().map(|(each, _)| *each);
                    findings[template].push(recursion(compiled, template, span, cycle));
                }
                Some((.., Visit::Done(_))) => {}
                None => {
                    stack.pop();
                    visits[template] =
                        Visit::Done(cost(compiled, template, &visits, &mut findings[template]));
                }
            }
        }
    }
    visits.iter().map(|visit| matches!(visit, Visit::Done(Some(_)))).collect()
}

fn recursion(
    compiled: &Compiled<'_>,
    template: usize,
    call: Span,
    cycle: impl ExactSizeIterator<Item = usize>,
) -> Diagnostic {
    let (page, length) = (compiled.page(template), cycle.len());
    let error =
        page.error(code::RECURSION, call, format!("`{}` calls itself, without end", page.name));
    let mut names: Vec<_> =
        cycle.take(NAMED).map(|each| format!("`{}`", compiled.page(each).name)).collect();
    if length > NAMED {
        names.push("…".to_owned());
    }
    if length == 1 {
        error
    } else {
        error.with_note(format!("it calls {}", names.join(", which calls ")))
    }
}

fn cost(
    compiled: &Compiled<'_>,
    template: usize,
    visits: &[Visit],
    findings: &mut Vec<Diagnostic>,
) -> Option<Cost> {
    let (page, program) = (compiled.page(template), &compiled.programs[template]);
    let mut total =
        Cost { depth: 1, size: page.inputs.len() + page.references.len() + program.steps.len() };
    for step in &program.steps {
        if let Step::Call { template: callee, .. } = step {
            let Visit::Done(Some(cost)) = visits[*callee] else { return None };
            total = Cost {
                depth: total.depth.max(cost.depth + 1),
                size: total.size.saturating_add(cost.size),
            };
        }
    }
    let excess = match total {
        Cost { depth, .. } if depth > limits::CALL_DEPTH => {
            Some(format!("nests more than {} deep", limits::CALL_DEPTH))
        }
        Cost { size, .. } if size > limits::EXPANSION => {
            Some(format!("expands to more than {} statements and parameters", limits::EXPANSION))
        }
        _ => None,
    };
    findings.extend(excess.map(|excess| {
        page.error(code::LIMIT, page.name.span, format!("a call of `{}` {excess}", page.name))
    }));
    (!findings.iter().any(Diagnostic::is_error)).then_some(total)
}
