//! Says what a value is the value of: where possible, of an attribute of an instance.

use std::rc::Rc;

use express_codegen::Part;
use express_host::wording::shortened;
use express_parser::Library;
use express_parser::model::{AttributeKind, BuiltIn, Expr, ExprKind, Qualifier};
use express_runtime::{Held, Instance};

use super::scope::{Scope, Within};
use super::{Cause, Tracer};

/// The most characters of an expression, and of a string, that a cause quotes.
const QUOTED: usize = 80;
const STRING: usize = 120;

/// How many of the attributes that an expression reads are shown with it.
const READS: usize = 3;

pub(super) struct Subject<'m> {
    /// With the words for it, such as `#47 (edge)`.
    instance: Option<(Instance<'m>, String)>,
    /// Such as "`length`". Empty for the instance itself.
    part: String,
    /// For an expression, the values of the attributes that it reads.
    given: String,
}

impl Subject<'_> {
    pub(super) fn is_instance_itself(&self) -> bool {
        self.part.is_empty()
    }

    /// "#47 (edge): `length` `says`"
    pub(super) fn cause(&self, says: String) -> Cause {
        let text = match (&self.instance, &self.part) {
            (Some((_, name)), part) if part.is_empty() => format!("{name} {says}"),
            (Some((_, name)), part) => format!("{name}: {part} {says}"),
            (None, part) => format!("{part} {says}"),
        };
        let text = text + &self.given;
        Cause {
            text,
            instance: self.instance.as_ref().map(|(instance, _)| instance.name()),
            nearness: 0,
        }
    }

    /// "`length` of #47"
    pub(super) fn phrase(&self) -> String {
        match (&self.instance, &self.part) {
            (Some((_, name)), part) if part.is_empty() => name.clone(),
            (Some((instance, _)), part) => format!("{part} of #{}", instance.name()),
            (None, part) => part.clone(),
        }
    }
}

impl<'m> Tracer<'m> {
    pub(super) fn library(&self) -> &'static Library {
        self.causes.root.library()
    }

    pub(super) fn subject(&mut self, within: &Within<'m>) -> Subject<'m> {
        let within = within.resolved();
        if let Some((instance, part)) = self.attribute_read(&within) {
            return self.subject_in(Some(instance), part);
        }
        let is_plain = matches!(within.expr.kind, ExprKind::SelfValue | ExprKind::Variable(_));
        let value = self.value(&within).unwrap_or_default();
        if let (Some(instance), true) = (self.session.instance(&value), is_plain) {
            return self.subject_in(Some(instance), String::new());
        }
        let (inner, words) = match (&within.expr.kind, within.history()) {
            (ExprKind::SelfValue, _) => {
                let (holder, attribute) = self.holder.clone().unzip();
                return self
                    .subject_in(holder, format!("`{}`", attribute.flatten().unwrap_or_default()));
            }
            (ExprKind::BuiltIn(BuiltIn::SizeOf, all), _) => (within.part(&all[0]), "the size of"),
            (ExprKind::Population(entity), _) => {
                let entity = self.causes.root.name(*entity);
                return self.subject_in(None, format!("the set of all `{entity}` in the file"));
            }
            (ExprKind::Query(_, parts), _) => (within.part(&parts[0]), "the selection from"),
            (_, Some(history)) if history.element_of.is_some() => {
                (history.element_of.clone().unwrap_or(within.clone()), "an element of")
            }
            (ExprKind::BuiltIn(BuiltIn::UsedIn, arguments), _) => {
                let used = self.first_instance(&within.part(&arguments[0]));
                let role = self.value(&within.part(&arguments[1])).unwrap_or_default();
                let part = match self.type_name(&role).as_str() {
                    "``" => "its users".to_owned(),
                    role => format!("its users by {role}"),
                };
                return self.subject_in(used, format!("the bag of {part}"));
            }
            _ => {
                let instance =
                    self.first_instance(&within).or(self.holder.as_ref().map(|(it, _)| *it));
                let mut given = Vec::new();
                self.add_reads(&within, &mut given);
                let subject = self.subject_in(instance, format!("`{}`", self.quoted(&within)));
                let given = if given.is_empty() {
                    String::new()
                } else {
                    format!("; {}", given.join(", "))
                };
                return Subject { given, ..subject };
            }
        };
        let inner = self.subject(&inner);
        Subject { part: format!("{words} {}", inner.part), ..inner }
    }

    pub(super) fn subject_in(&self, instance: Option<Instance<'m>>, part: String) -> Subject<'m> {
        Subject {
            instance: instance.map(|instance| (instance, self.named(instance))),
            part,
            given: String::new(),
        }
    }

    /// The last instance on the path `a.b.c[1]`, and the rest of the path from there.
    pub(super) fn attribute_read(&mut self, within: &Within<'m>) -> Option<(Instance<'m>, String)> {
        let (base, qualifiers): (&Expr, &[Qualifier]) = match &within.expr.kind {
            ExprKind::Qualified(base, qualifiers) => (base, qualifiers),
            _ => (within.expr, &[]),
        };
        let mut path = String::new();
        for (at, qualifier) in qualifiers.iter().enumerate().rev() {
            let name = match qualifier {
                Qualifier::Attribute(id) => self.library()[*id].name.as_str(),
                Qualifier::AttributeNamed(name) => name,
                Qualifier::Index(index) => {
                    let index = self.value(&within.part(index))?;
                    path = format!("[{}]{path}", self.show(&index));
                    continue;
                }
                _ => continue,
            };
            path = format!(".{name}{path}");
            // `x\group` is `?` for an instance of another entity, and it is `x` that the reader wants.
            let mut before = &qualifiers[..at];
            while let [rest @ .., Qualifier::Group(_)] = before {
                before = rest;
            }
            let owner = self.run(&within.scope, Part::Path(base, before))?.pop()?;
            if let Some(owner) = self.session.instance(&owner) {
                return Some((owner, format!("`{}`", &path[1..])));
            }
        }
        match &base.kind {
            ExprKind::SelfValue if !qualifiers.is_empty() => {
                let (holder, attribute) = self.holder.clone()?;
                Some((holder, format!("`{}{path}`", attribute?)))
            }
            ExprKind::Attribute(id) => {
                let owner = self.session.instance(within.scope.this.as_ref()?)?;
                Some((owner, format!("`{}{path}`", self.library()[*id].name)))
            }
            // An element of a variable is one of the attribute that the variable was given.
            ExprKind::Variable(_) if !qualifiers.is_empty() => {
                let (owner, start) = self.attribute_read(&within.part(base).resolved())?;
                Some((owner, format!("{}{path}`", start.strip_suffix('`')?)))
            }
            _ => None,
        }
    }

    /// The expression that an attribute is derived by, if it is.
    pub(super) fn derivation(&mut self, within: &Within<'m>) -> Option<Within<'m>> {
        let (attribute, owner) = match &within.expr.kind {
            ExprKind::Attribute(id) => (*id, within.scope.this.clone()?),
            ExprKind::Qualified(base, qualifiers) => {
                let (Qualifier::Attribute(id), before) = qualifiers.split_last()? else {
                    return None;
                };
                (*id, self.run(&within.scope, Part::Path(base, before))?.pop()?)
            }
            _ => return None,
        };
        let attribute = &self.library()[attribute];
        let AttributeKind::Derived(expr) = &attribute.kind else { return None };
        let scope =
            Scope { owner: attribute.owner.into(), this: Some(owner), variables: Vec::new() };
        let derivation = Within { expr, scope: Rc::new(scope) };
        // A subtype may derive it in another way.
        let (own, derived) = (self.value(within)?, self.value(&derivation)?);
        self.session.are_same(&own, &derived).then_some(derivation)
    }

    /// Adds "`a` is 1" for the first few attributes that an expression reads.
    fn add_reads(&mut self, within: &Within<'m>, reads: &mut Vec<String>) {
        for operand in operands_in_scope(within) {
            let operand = operand.resolved();
            match (self.attribute_read(&operand), self.value(&operand)) {
                _ if reads.len() == READS => return,
                (Some((_, attribute)), Some(value)) => {
                    let read = format!("{attribute} is {}", self.show(&value));
                    if !reads.contains(&read) {
                        reads.push(read);
                    }
                }
                _ => self.add_reads(&operand, reads),
            }
        }
    }

    /// The attribute from which an aggregate is gathered, through queries, calls and variables.
    pub(super) fn start_of_walk(&mut self, within: &Within<'m>) -> Option<Subject<'m>> {
        let within = within.resolved();
        if let Some((instance, attribute)) = self.attribute_read(&within) {
            return Some(self.subject_in(Some(instance), attribute));
        }
        let earlier = match within.history() {
            Some(history) => history.added.iter().chain(&history.assigned).cloned().collect(),
            None => operands_in_scope(&within),
        };
        earlier.iter().find_map(|step| self.start_of_walk(step))
    }

    /// The first instance that an expression names, as a place to start looking.
    fn first_instance(&mut self, within: &Within<'m>) -> Option<Instance<'m>> {
        let within = within.resolved();
        let value = self.value(&within)?;
        if let (ExprKind::SelfValue | ExprKind::Variable(_), Some(instance)) =
            (&within.expr.kind, self.session.instance(&value))
        {
            return Some(instance);
        }
        if let Some((owner, _)) = self.attribute_read(&within) {
            return Some(owner);
        }
        operands_in_scope(&within).iter().find_map(|operand| self.first_instance(operand))
    }

    /// The schema's text, on one line.
    fn quoted(&self, within: &Within<'m>) -> String {
        let library = self.library();
        let source = &library[library[within.scope.owner].name.place().file];
        let words: Vec<_> = source.slice(within.expr.span).split_whitespace().collect();
        shortened(&words.join(" ").replace(". ", "."), QUOTED)
    }

    /// `#47 (edge)`
    pub(super) fn named(&self, instance: Instance<'m>) -> String {
        self.session.show(&Held::of(instance))
    }

    /// Strings are kept longer than elsewhere: two may differ only at their ends.
    pub(super) fn show(&self, value: &Held<'m>) -> String {
        match self.session.text(value) {
            Some(text) => format!("'{}'", shortened(&text, STRING).replace('\'', "''")),
            None if value.is_unset() => "unset".to_owned(),
            None => self.session.show(value),
        }
    }

    /// `'SCHEMA.LINE'` as the schema spells the declaration.
    pub(super) fn type_name(&self, qualified: &Held<'m>) -> String {
        let text = self.session.text(qualified).unwrap_or_default();
        let Some((_, name)) = text.split_once('.') else { return format!("`{text}`") };
        match self.causes.root.find(name) {
            Some(declaration) => format!("`{}`", self.causes.root.name(declaration)),
            None => format!("`{}`", name.to_ascii_lowercase()),
        }
    }
}

/// The condition of a query is left out: it has a variable that is not in this scope.
fn operands_in_scope<'m>(within: &Within<'m>) -> Vec<Within<'m>> {
    let mut operands = Vec::new();
    within.expr.each_operand(&mut |operand| operands.push(within.part(operand)));
    if let ExprKind::Query(..) = within.expr.kind {
        operands.truncate(1);
    }
    operands
}
