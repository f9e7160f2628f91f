//! Which attribute was renamed in place. `diff` and migration must agree on it.

/// Pairs the old attributes that have no namesake with new ones that have taken their place.
///
/// `pairs` has, for each old attribute, the position of the new one. The owners stand for the entities
/// that declare them. A run of unpaired attributes of one owner is renamed if the new owner has as many
/// unpaired ones after the same neighbour. With more or fewer, nobody can tell which is which.
pub fn pair_in_place<Owner: PartialEq>(
    pairs: &mut [Option<usize>],
    old_owners: &[Owner],
    new_owners: &[Owner],
) {
    let mut is_taken = vec![false; new_owners.len()];
    for &position in pairs.iter().flatten() {
        is_taken[position] = true;
    }
    let mut start = 0;
    while start < pairs.len() {
        let owner = &old_owners[start];
        let is_open = |&at: &usize| pairs[at].is_none() && old_owners[at] == *owner;
        let length = (start..pairs.len()).take_while(is_open).count();
        let new_start = match start.checked_sub(1).filter(|&before| old_owners[before] == *owner) {
            Some(before) => pairs[before].map(|neighbour| neighbour + 1),
            None => new_owners.iter().position(|other| other == owner),
        };
        if let Some(new_start) = new_start {
            let is_free = |&at: &usize| !is_taken[at] && new_owners[at] == *owner;
            if (new_start..new_owners.len()).take_while(is_free).count() == length {
                for offset in 0..length {
                    pairs[start + offset] = Some(new_start + offset);
                    is_taken[new_start + offset] = true;
                }
            }
        }
        start += length.max(1);
    }
}

#[cfg(test)]
mod tests {
    use super::pair_in_place;

    #[test]
    fn only_as_many_of_one_owner_after_one_neighbour_are_paired() {
        let paired = |mut pairs: Vec<Option<usize>>, old: &str, new: &str| {
            pair_in_place(&mut pairs, old.as_bytes(), new.as_bytes());
            pairs
        };
        assert_eq!(paired(vec![Some(0), None], "pc", "ppc"), [Some(0), Some(2)]);
        assert_eq!(paired(vec![None, None, Some(2)], "ppp", "ppp"), [Some(0), Some(1), Some(2)]);
        assert_eq!(paired(vec![Some(0), None], "pp", "ppp"), [Some(0), None]);
        assert_eq!(paired(vec![Some(0), None], "pp", "pc"), [Some(0), None]);
    }
}
