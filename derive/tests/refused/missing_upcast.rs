express_derive::schema!(
    "SCHEMA s; TYPE item = SELECT (part); END_TYPE;
     ENTITY part ABSTRACT SUPERTYPE; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
     END_SCHEMA;"
);

fn item(bolt: s::Handle<s::Bolt>) -> s::Item {
    bolt.into()
}

fn main() {}
