//! The instructions that rules are lowered to. They are no part of the stable API: what stays
//! compatible is their image, so an instruction's number and fields never change.
//!
//! A unit's frame holds its parameters (`SELF` first, where there is one), then its variables.
//! Operands go on a stack above the frame, and the last operand is on top.

mod image;
mod program;

use image::{Field, Reader};
pub use program::Program;

use crate::defs::{AggregateType, Code, Type};
use crate::{AttributeId, EntityId, Logical, TypeId};

/// All the code of a dictionary.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub names: Spellings,
    /// Indexed by [`Code`].
    pub units: Vec<Unit>,
}

/// What it takes to resolve a `'SCHEMA.NAME'` that is put together while a rule runs.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// The schemas that the root imports, directly or not, and the root.
    pub schemas: Box<[Box<str>]>,
    /// The own name of each declaration that the root knows by another.
    pub declared: Box<[(Box<str>, Named)]>,
    /// The names given by `AS`.
    pub aliases: Box<[(Box<str>, Named)]>,
    /// The same in upper case, each as `SCHEMA.NAME` with the schema that gives it.
    pub renames: Box<[(Box<str>, Named)]>,
}

impl Spellings {
    /// The name that `AS` gives, if `text` is one with its schema, in any case.
    pub fn renamed(&self, text: &str) -> Option<Named> {
        let at = self.renames.iter().position(|rename| rename.0.eq_ignore_ascii_case(text))?;
        Some(Named::Renamed(at as u32))
    }

    /// What `named` stands for, under its own name.
    #[inline]
    pub fn original(&self, named: Named) -> Named {
        let Named::Renamed(at) = named else { return named };
        self.renames.get(at as usize).map_or(named, |rename| rename.1)
    }
}

/// One expression or algorithm.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// The name of an algorithm, a constant or a derived attribute, for messages.
    pub name: Box<str>,
    pub parameters: u32,
    /// The names of the first variables, if it is a function whose result can be FALSE.
    pub variables: Box<[Box<str>]>,
    /// The size of the frame.
    pub slots: u32,
    /// The code of the algorithm whose variables the frame holds: see [`Op::LoadOuter`].
    pub scope: Option<Code>,
    /// Whether the result follows from the arguments and the model alone.
    pub pure: bool,
    /// The parameter, if any, that is a set which it only adds to, hands down to itself, and
    /// searches with [`Op::Visited`].
    pub visited: Option<u32>,
    pub ops: Box<[Op]>,
}

/// The second argument of `USEDIN`: an entity and its attribute, or `None` for any.
pub type UserRole = Option<(EntityId, AttributeId)>;

/// A set of users that is gathered from an instance and from all that a walk up from it comes to.
#[derive(Clone, Debug, PartialEq)]
pub struct Reach {
    /// The walk goes on to the users in this role,
    pub step: UserRole,
    /// which are of one of these types, if any are given.
    pub types: Option<Box<[Named]>>,
    /// Those in this role are gathered.
    pub gathered: UserRole,
    pub set: AggregateType,
}

/// What a string from `TYPEOF` or `ROLESOF` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Named {
    Entity(EntityId),
    Type(TypeId),
    Simple(Simple),
    /// By its first declaration.
    Role(AttributeId),
    /// An entity or a type by another name: an index into [`Spellings::renames`].
    Renamed(u32),
}

macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            const ALL: &[Self] = &[$(Self::$variant),*];

            /// How EXPRESS writes it.
            pub fn name(self) -> &'static str {
                [$($text),*][self as usize]
            }

            /// The one that EXPRESS writes so, in any case.
            pub fn find(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|one| one.name().eq_ignore_ascii_case(name))
            }
        }

        impl Field for $name {
            fn put(&self, out: &mut String) {
                (*self as u32).put(out);
            }

            fn get(reader: &mut Reader<'_>) -> Option<Self> {
                Self::ALL.get(u32::get(reader)? as usize).copied()
            }
        }
    };
}

numbered! {
    /// A type that `TYPEOF` names without a schema.
    Simple {
        Array "ARRAY" Bag "BAG" Binary "BINARY" Boolean "BOOLEAN" Integer "INTEGER" List "LIST"
        Logical "LOGICAL" Number "NUMBER" Real "REAL" Set "SET" String "STRING"
    }
}

numbered! {
    /// An operator between two operands.
    Operator {
        Add "+" Subtract "-" Multiply "*" Divide "/" Div "DIV" Mod "MOD" Power "**" And "AND"
        Or "OR" Xor "XOR" Combine "||" Equal "=" NotEqual "<>" Less "<" LessEqual "<="
        Greater ">" GreaterEqual ">=" Same ":=:" NotSame ":<>:" In "IN" Like "LIKE"
    }
}

numbered! {
    /// A built-in function.
    Function {
        Abs "ABS" Acos "ACOS" Asin "ASIN" Atan "ATAN" BLength "BLENGTH" Cos "COS" Exists "EXISTS"
        Exp "EXP" Format "FORMAT" HiBound "HIBOUND" HiIndex "HIINDEX" Length "LENGTH"
        LoBound "LOBOUND" LoIndex "LOINDEX" Log "LOG" Log2 "LOG2" Log10 "LOG10" Nvl "NVL" Odd "ODD"
        RolesOf "ROLESOF" Sin "SIN" SizeOf "SIZEOF" Sqrt "SQRT" Tan "TAN" TypeOf "TYPEOF"
        UsedIn "USEDIN" Value "VALUE" ValueIn "VALUE_IN" ValueUnique "VALUE_UNIQUE"
    }
}

impl Function {
    /// Whether it takes two arguments, and not one.
    #[inline]
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Atan | Self::Format | Self::Nvl | Self::UsedIn | Self::ValueIn)
    }
}

macro_rules! instructions {
    ($($(#[$doc:meta])* $number:literal $name:ident $(($($field:ident: $ty:ty),*))?,)*) => {
        /// One instruction. A `slot` is a position in the frame, and `to` one in the unit's code.
        #[derive(Clone, Debug, PartialEq)]
        #[repr(u8)]
        pub enum Op {
            $($(#[$doc])* $name $(($($ty),*))?,)*
        }

        impl Field for Op {
            fn put(&self, out: &mut String) {
                match self {
                    $(Op::$name $(($($field),*))? => {
                        u32::put(&$number, out);
                        $($($field.put(out);)*)?
                    })*
                }
            }

            fn get(reader: &mut Reader<'_>) -> Option<Self> {
                Some(match u32::get(reader)? {
                    $($number => Op::$name $(($(<$ty>::get(reader)?),*))?,)*
                    _ => return None,
                })
            }
        }
    };
}

instructions! {
    0 Unset,
    1 Integer(value: i64),
    2 Real(value: f64),
    3 Logical(value: Logical),
    4 String(text: Box<str>),
    5 Binary(bits: Box<[bool]>),
    /// An enumeration item in upper case, with its type if the dictionary has that.
    6 Item(item: Box<Box<str>>, ty: Option<TypeId>),
    7 Population(entity: EntityId),

    8 Load(slot: u32),
    /// Like `Load`, but leaves `?` behind, so that the value can be changed in place.
    9 Take(slot: u32),
    10 Store(slot: u32),
    /// Reads from the latest frame with this scope.
    11 LoadOuter(scope: Code, slot: u32),
    12 StoreOuter(scope: Code, slot: u32),
    13 Pop,
    14 Duplicate,

    15 Jump(to: u32),
    /// Pops, and jumps if that is `TRUE`.
    16 JumpIf(to: u32),
    /// Pops, and jumps if that is not `TRUE`.
    17 JumpUnless(to: u32),
    /// Jumps if the top is this value, which decides an `AND` or an `OR`.
    18 Decide(value: Logical, to: u32),
    /// Jumps if the top is not `?`, and pops it otherwise.
    19 KeepExisting(to: u32),
    /// Jumps if the counter in `slot` has passed the end in the next slot, by the step in the third.
    20 CountTest(slot: u32, to: u32),
    /// Adds the step to the counter and jumps, unless that overflows.
    21 CountStep(slot: u32, to: u32),
    22 Call(unit: Code),
    23 Return,
    /// Returns the first variables of the frame, as a procedure and the body of a rule do.
    24 Leave(count: u32),
    /// Ends the evaluation with this cause.
    25 Fault(cause: Box<str>),
    /// Marks the top as the value of these bytes of the rule's text, to explain a violation.
    26 Watch(start: u32, len: u32),

    27 Attribute(attribute: AttributeId),
    28 AttributeNamed(name: Box<str>),
    /// The operand if it is such an entity, else `?`.
    29 Group(entity: EntityId),
    /// The part of the operand that is such an entity, as a value of its own.
    30 Part(entity: EntityId),
    31 Index,
    32 Range,
    /// Takes the whole, any indices and the new part; gives the changed whole. So do the next three.
    33 SetAttribute(attribute: AttributeId),
    34 SetAttributeNamed(name: Box<str>),
    35 SetIndex,
    36 SetRange,

    37 Not,
    38 Negate,
    39 Operate(operator: Operator),
    40 Apply(function: Function),
    41 Interval(low_included: bool, high_included: bool),
    /// `'NAME' IN TYPEOF(operand)`
    42 Is(name: Named),
    /// `SIZEOF([names] * TYPEOF(operand))`
    43 CountTypes(names: Box<[Named]>),
    /// `USEDIN` with a known role.
    44 UsedIn(entity: EntityId, attribute: AttributeId),
    /// Takes this many elements.
    45 Aggregate(count: u32),
    /// Takes an aggregate, an element and how often to append it.
    46 Repeat,
    /// Takes the values of the explicit attributes that the entity introduces.
    47 Construct(entity: EntityId, count: u32),
    /// Makes the operand a value of this type, as assignment does.
    48 Conform(ty: Box<Type>),
    /// Takes an array and its new first and last index.
    49 Rebase,
    50 Insert,
    51 Remove,

    /// Takes the source. Each range of code is one operand of the condition's `AND`s. `Next` follows.
    52 Query(conjuncts: Box<[(u32, u32)]>),
    /// Stores the next element, or gives the result (or only its size) and jumps.
    53 Next(slot: u32, to: u32, counts: bool),
    /// Takes the condition's value, and jumps back to `Next`.
    54 Keep(to: u32),
    /// Follows a query that counts: gives the size, if the query gave more than that.
    55 Size,
    /// `IN`, where the aggregate is made from the parameter that is [`Unit::visited`].
    56 Visited,

    /// Like `Conform` for an argument, which stays of its own type to `TYPEOF`.
    57 Pass(ty: Box<Type>),
    /// Stops unless the top meets the widths and the rules of this type.
    58 Admit(ty: Box<Type>),

    /// Takes an instance and gives the set, or else jumps to code that does without.
    59 Reach(reach: Box<Reach>, to: u32),
}
