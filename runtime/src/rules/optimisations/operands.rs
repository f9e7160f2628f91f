//! Which values an instruction looks into.

use express_dictionary::code::Op;

/// How many operands an instruction looks into. One that only moves a value looks into none.
pub(super) fn inspected(op: &Op) -> usize {
    use Op::*;
    match op {
        Unset | Integer(_) | Real(_) | Logical(_) | String(_) | Binary(_) | Item(..) => 0,
        Population(_) | Load(_) | Take(_) | Store(_) | LoadOuter(..) | StoreOuter(..) | Pop => 0,
        Duplicate | Jump(_) | Call(_) | Return | Leave(_) | Fault(_) | Watch(..) | Next(..) => 0,
        // The controls of a loop pass through `Conform` before they are stored.
        CountTest(..) | CountStep(..) => 0,
        JumpIf(_) | JumpUnless(_) | Decide(..) | KeepExisting(_) | Keep(_) | Query(_) => 1,
        Attribute(_) | AttributeNamed(_) | Group(_) | Part(_) | Not | Negate | Conform(_) => 1,
        Reach(..) | Is(_) | Size | CountTypes(_) | UsedIn(..) | Pass(_) | Admit(_) => 1,
        Apply(function) => 1 + usize::from(function.is_binary()),
        Index | SetAttribute(_) | SetAttributeNamed(_) | Operate(_) | Remove | Visited => 2,
        Range | SetIndex | Interval(..) | Repeat | Rebase | Insert => 3,
        SetRange => 4,
        Aggregate(count) | Construct(_, count) => *count as usize,
    }
}
