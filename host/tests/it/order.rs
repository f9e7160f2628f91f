use express_host::order::sort_by_key;

#[test]
fn every_short_list_sorts_as_the_standard_sort_has_it() {
    for length in 0..=6 {
        for number in 0..4_usize.pow(length) {
            let mut ours: Vec<_> =
                (0..length).map(|at| (number / 4_usize.pow(at) % 4, at)).collect();
            let mut standard = ours.clone();
            sort_by_key(&mut ours, |pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }
}
