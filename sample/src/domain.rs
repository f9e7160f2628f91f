//! The values that suit several types at once, as an attribute's must suit all its declarations.

use express_dictionary::defs::{AggregateKind, AggregateType, Bound, Code, Type, Width};
use express_dictionary::{Base, Layout, Tables, TypeWalks};
use express_runtime::{Dictionary, EntityId, TypeId};

pub(crate) struct Domain<'d> {
    bases: Vec<Base<'d>>,
    /// The entities whose own instances are in it, whether those can exist or not.
    pub(crate) entities: Vec<EntityId>,
    /// Its values that are no instances.
    pub(crate) forms: Vec<Form<'d>>,
}

pub(crate) struct Form<'d> {
    /// The type that Part 21 writes around the value, in a select.
    pub(crate) keyword: Option<TypeId>,
    /// The rules of its types, and its bounds that are computed.
    pub(crate) codes: Vec<Code>,
    pub(crate) shape: Shape<'d>,
}

pub(crate) enum Shape<'d> {
    Integer,
    Real,
    Boolean,
    Logical,
    Text(Size),
    Bits(Size),
    Items(Vec<&'d str>),
    Aggregate { size: Size, is_unique: bool, has_gaps: bool, element: Vec<&'d Type> },
}

/// How many elements, characters or bits there may be, as far as literals say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    pub(crate) least: usize,
    pub(crate) most: usize,
    /// Whether an expression narrows that.
    pub(crate) is_computed: bool,
}

impl Size {
    pub(crate) const ANY: Size = Size { least: 0, most: usize::MAX, is_computed: false };

    pub(crate) fn holds(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }

    pub(crate) fn nearest(self, count: usize) -> usize {
        count.min(self.most).max(self.least)
    }

    fn narrow(&mut self, least: Bound, most: Bound, codes: &mut Vec<Code>) {
        for (bound, is_least) in [(least, true), (most, false)] {
            match bound {
                Bound::Fixed(count) if is_least => {
                    self.least = self.least.max(count.max(0) as usize)
                }
                Bound::Fixed(count) => self.most = self.most.min(count.max(0) as usize),
                Bound::Computed(code) => {
                    self.is_computed = true;
                    codes.push(code);
                }
                Bound::Unbounded => {}
            }
        }
    }

    fn narrow_to_width(&mut self, width: &Option<Width>, codes: &mut Vec<Code>) {
        if let Some(Width { bound, fixed }) = *width {
            self.narrow(if fixed { bound } else { Bound::Unbounded }, bound, codes);
        }
    }

    pub(crate) fn narrow_to(&mut self, def: &AggregateType, codes: &mut Vec<Code>) {
        let (least, most) = match (def.kind, def.lower, def.upper) {
            (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => {
                let count = Bound::Fixed(last.saturating_sub(first).saturating_add(1));
                (count, count)
            }
            (AggregateKind::Array, Bound::Fixed(_), other)
            | (AggregateKind::Array, other, Bound::Fixed(_)) => (Bound::Fixed(1), other),
            (_, least, most) => (least, most),
        };
        self.narrow(least, most, codes);
    }
}

impl<'d> Domain<'d> {
    /// Its `entities` are left to the caller.
    pub(crate) fn new(dictionary: &'d Dictionary, types: &[&'d Type]) -> Self {
        let bases: Vec<_> = types.iter().map(|ty| dictionary.base(ty)).collect();
        let named =
            types.iter().filter_map(|ty| if let Type::Defined(id) = ty { Some(*id) } else { None });
        let named: Vec<TypeId> = named.collect();
        let selects = bases.iter().filter_map(|base| {
            if let Base::Select(id) = base { Some(dictionary.select_domain(*id)) } else { None }
        });
        let selects: Vec<_> = selects.collect();
        let is_plain =
            |base: &Base<'_>| !matches!(base, Base::Select(_) | Base::Plain(Type::Generic));
        let plain: Vec<_> = bases.iter().copied().filter(is_plain).collect();
        let mut forms = Vec::new();
        let Some(outermost) = selects.first() else {
            let plain = if plain.is_empty() { &[Base::Plain(&Type::Integer)] } else { &plain[..] };
            forms.extend(form(dictionary, None, &named, plain));
            return Domain { bases, entities: Vec::new(), forms };
        };
        // A type that is no member narrows those that are built like it.
        let is_member = |&id: &TypeId| {
            is_plain(&dictionary.base_of(id)) && outermost.admits_type(dictionary, id)
        };
        let narrowed: Vec<_> = named.iter().copied().filter(is_member).collect();
        let mut members: Vec<_> =
            selects.iter().flat_map(|it| &it.types).chain(&narrowed).copied().collect();
        members.sort();
        members.dedup();
        let is_aggregate =
            |id: TypeId| matches!(dictionary.base_of(id), Base::Plain(Type::Aggregate(_)));
        for member in members {
            // An aggregate that only resembles a member of the first select has its own keyword.
            let is_lookalike =
                is_aggregate(member) && outermost.types.iter().copied().any(is_aggregate);
            let is_all = selects
                .iter()
                .skip(usize::from(is_lookalike))
                .all(|select| select.admits_type(dictionary, member))
                && narrowed
                    .iter()
                    .all(|&it| dictionary.generalizations(member).any(|own| own == it));
            if is_all {
                let keyword = outermost.member_for(dictionary, member).or(Some(member));
                let (named, plain) = (
                    [&named[..], &[member]].concat(),
                    [&plain[..], &[dictionary.base_of(member)]].concat(),
                );
                forms.extend(form(dictionary, keyword, &named, &plain));
            }
        }
        Domain { bases, entities: Vec::new(), forms }
    }

    pub(crate) fn admits(&self, dictionary: &Dictionary, layout: &Layout) -> bool {
        self.bases.iter().all(|base| match *base {
            Base::Plain(Type::Entity(entity)) => layout.is(*entity),
            Base::Plain(Type::Generic | Type::GenericEntity) => true,
            Base::Select(id) => dictionary.select_domain(id).admits_instance(layout),
            _ => false,
        })
    }
}

/// What all of `bases` have in common, if anything.
fn form<'d>(
    dictionary: &'d Dictionary,
    keyword: Option<TypeId>,
    named: &[TypeId],
    bases: &[Base<'d>],
) -> Option<Form<'d>> {
    let ruled = named.iter().flat_map(|&id| dictionary.generalizations(id));
    let mut codes: Vec<_> =
        ruled.flat_map(|id| &dictionary.type_def(id).where_rules).map(|rule| rule.code).collect();
    let kinds = bases.iter().filter_map(|base| match base {
        Base::Plain(Type::Aggregate(def)) if def.kind != AggregateKind::General => {
            Some(if def.kind == AggregateKind::Set { AggregateKind::Bag } else { def.kind })
        }
        _ => None,
    });
    // A member of a select must be built like the type that narrows it. Elsewhere, a file writes
    // all kinds of aggregate alike, so one value can be a LIST and a SET.
    if keyword.is_some() && kinds.clone().zip(kinds.skip(1)).any(|(a, b)| a != b) {
        return None;
    }
    let mut shape = None;
    for &base in bases {
        shape = Some(match (base, shape) {
            (Base::Plain(Type::Integer), None | Some(Shape::Integer | Shape::Real))
            | (Base::Plain(Type::Real | Type::Number), Some(Shape::Integer)) => Shape::Integer,
            (Base::Plain(Type::Real | Type::Number), None | Some(Shape::Real)) => Shape::Real,
            (Base::Plain(Type::Boolean), None | Some(Shape::Boolean | Shape::Logical))
            | (Base::Plain(Type::Logical), Some(Shape::Boolean)) => Shape::Boolean,
            (Base::Plain(Type::Logical), None | Some(Shape::Logical)) => Shape::Logical,
            (Base::Plain(ty @ (Type::String(width) | Type::Binary(width))), before) => {
                let is_text = matches!(ty, Type::String(_));
                let mut size = match before {
                    None => Size::ANY,
                    Some(Shape::Text(size)) if is_text => size,
                    Some(Shape::Bits(size)) if !is_text => size,
                    Some(_) => return None,
                };
                size.narrow_to_width(width, &mut codes);
                if is_text { Shape::Text(size) } else { Shape::Bits(size) }
            }
            (Base::Enumeration(_, items), None) => {
                Shape::Items(items.iter().map(|it| &**it).collect())
            }
            (Base::Enumeration(_, items), Some(Shape::Items(mut common))) => {
                common.retain(|item| items.iter().any(|it| it.eq_ignore_ascii_case(item)));
                Shape::Items(common)
            }
            (Base::Plain(Type::Aggregate(def)), before) => {
                let (mut size, is_unique, has_gaps, mut element) = match before {
                    None => (Size::ANY, false, true, Vec::new()),
                    Some(Shape::Aggregate { size, is_unique, has_gaps, element }) => {
                        (size, is_unique, has_gaps, element)
                    }
                    Some(_) => return None,
                };
                size.narrow_to(def, &mut codes);
                element.push(&def.element);
                let is_unique = is_unique || def.unique || def.kind == AggregateKind::Set;
                Shape::Aggregate { size, is_unique, has_gaps: has_gaps && def.optional, element }
            }
            _ => return None,
        });
    }
    let has_values = |shape: &Shape<'_>| match shape {
        Shape::Items(items) => !items.is_empty(),
        Shape::Text(size) | Shape::Bits(size) | Shape::Aggregate { size, .. } => {
            size.least <= size.most
        }
        _ => true,
    };
    Some(Form { keyword, codes, shape: shape.filter(has_values)? })
}
