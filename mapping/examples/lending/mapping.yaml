ae:
- entity: <Lending_arm.Book>
  aimelt: <Lending_mim.publication>
  source: ISO 10303-9999
  rules: item_kinds
  refpath: publication <= item
  aa:
  - attribute: title
    aimelt: item.name
- entity: Reading_list
  aimelt: collection
  aa:
  - attribute: opening_book
    assertion_to: Book
    aimelt: PATH
    refpath:
      content: |-
        collection.members[1] -> item
        item => publication
- entity: Loan
  aimelt: agreement
  rules: agreement_has_party
  refpath: |
    agreement
    {agreement.kind = 'loan'}
    !{agreement.state = .CLOSED.}
  aa:
  - attribute: borrower
    assertion_to: Borrower
    aimelt: PATH
    refpath: |
      agreement <- participation.assigned_agreement
      {participation.role = 'borrower'}
      participation.assigned_party -> party
  - attribute: items
    assertion_to: lendable
    aimelt: PATH
    refpath: >
      agreement.subjects[i] -> agreement_subject
      agreement_subject *> loan_subject
      (loan_subject = publication)
      (loan_subject = collection)
- entity: Renewed_loan
  aimelt: /SUPERTYPE(Loan)/
  refpath: "agreement\n{agreement.state = renewed}"
