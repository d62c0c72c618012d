//! The families of permutations, by enumeration of small instances.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;

use minwise_kwise::{Family, Guarantee, HashFunction, Property, Seed};
use minwise_minhash::guarantee;
use minwise_minhash::permutations::{Exact, Permutation, Restricted, Sampled, WeightedFamily};
use rand_core::{SeedableRng, TryRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Weights = HashMap<Permutation, u64>;

fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Each member, with the number of seeds that give it.
fn enumerate(family: &impl Family<Function = Permutation>) -> Weights {
    let mut weights = Weights::new();
    for seed in family.seed_space().seeds().unwrap() {
        *weights.entry(family.from_seed(&seed).unwrap()).or_default() += 1;
    }
    weights
}

fn binomial(n: u32, k: u32) -> u64 {
    (0..u64::from(k)).fold(1, |product, i| product * (u64::from(n) - i) / (i + 1))
}

/// The `k`-min-wise error, straight from its definition. It is 0 only if every count is exact.
fn error(weights: &Weights, k: usize, max_set_size: u32) -> f64 {
    let n = weights.keys().next().unwrap().ranks().len();
    let total: u64 = weights.values().sum();
    let in_order = |(member, &weight): (&Permutation, _)| {
        let mut order: Vec<_> = (0..n).collect();
        order.sort_by_key(|&key| member.hash(key as u64));
        (order, weight)
    };
    let orders: Vec<_> = weights.iter().map(in_order).collect();
    let mut worst = 0;
    for set in (1_usize..1 << n).filter(|set| set.count_ones() <= max_set_size) {
        let mut counts = vec![0; set + 1];
        for (order, weight) in &orders {
            let mut least = 0;
            for key in order.iter().filter(|&key| set >> key & 1 == 1).take(k) {
                least |= 1 << key;
                counts[least] += weight;
            }
        }
        for subset in (1..=set).filter(|it| it & !set == 0 && it.count_ones() as usize <= k) {
            let scaled = counts[subset] * binomial(set.count_ones(), subset.count_ones());
            worst = worst.max(scaled.abs_diff(total));
        }
    }
    worst as f64 / total as f64
}

#[test]
fn a_permutation_checks_its_ranks_and_reduces_its_keys() {
    for ranks in [&[][..], &[1], &[0, 0], &[0, 3, 1]] {
        assert!(Permutation::new(ranks).is_err());
    }
    let permutation = Permutation::new(&[2, 0, 1]).unwrap();
    let values = [0, 1, 2, 3, u64::MAX].map(|key| permutation.hash(key));
    assert_eq!(values, [2, 0, 1, 2, 2]);
}

#[test]
fn exact_has_the_reference_sizes_and_no_error() {
    for (n, size) in (1..).zip([1, 2, 6, 12, 60, 120, 420, 840, 7560]) {
        let family = Exact::new(n).unwrap();
        assert_eq!(family.name(), format!("exact:n={n}"));
        assert_eq!(family.seed_space().count(), Some(size));
        assert_eq!(guarantee(&family, 3, u64::MAX), Guarantee::Exact);
        let members = enumerate(&family);
        assert_eq!(members.len() as u64, size);
        assert_eq!(error(&members, n as usize, n as u32), 0.0);
        for (key, rank) in (0..n).flat_map(|key| (0..n).map(move |rank| (key, rank))) {
            let count = members.keys().filter(|it| it.hash(key) == rank).count();
            assert_eq!(count as u64 * n, size);
        }
    }
}

#[test]
fn exact_with_its_last_string_fixed_is_unfair() {
    let family = Exact::new(8).unwrap();
    let member = |seed| (family.from_seed(&Seed::from(seed)).unwrap(), 1);
    assert!(error(&(0..420).map(member).collect(), 1, 8) > 0.1);
}

#[test]
fn exact_ranks_its_members_and_no_others() {
    let family = Exact::new(6).unwrap();
    let mut seeds = HashSet::new();
    for digits in 0..6_u32.pow(6) {
        let ranks = [0, 1, 2, 3, 4, 5].map(|place| digits / 6_u32.pow(place) % 6);
        let Ok(permutation) = Permutation::new(&ranks) else {
            continue;
        };
        if let Some(seed) = family.seed_of(&permutation) {
            assert_eq!(family.from_seed(&seed).unwrap(), permutation);
            seeds.insert(seed);
        }
    }
    assert_eq!(seeds.len(), 120);
    assert_eq!(family.seed_of(&Permutation::new(&[0, 1]).unwrap()), None);
}

#[test]
fn exact_keeps_its_numbering() {
    // Strings 1001 (the third of six) and 01 (the second of two) give the order 3, 0, 2, 1.
    let member = Exact::new(4).unwrap().from_seed(&Seed::from(2 + 6));
    assert_eq!(member.unwrap().ranks(), [1, 3, 2, 0]);
}

#[test]
fn exact_round_trips_long_seeds() {
    let mut rng = rng(1);
    for n in (10..140).chain([1000, 4097, Exact::MAX_KEYS]) {
        let family = Exact::new(n).unwrap();
        assert!(family.seed_space().bits() < 2.0 * n as f64);
        let seed = family.seed_space().sample(&mut rng);
        let member = family.from_seed(&seed).unwrap();
        assert_eq!(Permutation::new(member.ranks()).unwrap(), member);
        assert_eq!(family.seed_of(&member), Some(seed));
    }
}

#[test]
fn sampled_is_proved_only_once_verified() {
    // Each draw misses its error with probability below 10^−6.
    for (n, k, pairs) in [(8, 8, 8.0 * 128.0), (12, 3, 12.0 + 132.0 + 660.0)] {
        let family = Sampled::draw(n, k, 0.25, 1e-6, &mut rng(n)).unwrap();
        let size = (3.0 * k as f64 * 16.0 * f64::ln(2e6 * pairs)).ceil();
        assert_eq!(family.seed_space().count(), Some(size as u64));
        assert_eq!(guarantee(&family, 1, k), Guarantee::None);
        let family = family.verify().unwrap();
        let truth = error(&enumerate(&family), 1, k as u32);
        assert!(truth <= 0.25);
        assert_eq!(guarantee(&family, 1, k).error(), Some(truth.next_up()));
        assert_eq!(guarantee(&family, 2, k), Guarantee::None);
        assert_eq!(guarantee(&family, 1, k + 1).error().is_some(), k == n);
        let member = family.sample(&mut rng(0));
        let seed = family.seed_of(&member).unwrap();
        assert_eq!(family.from_seed(&seed).unwrap(), member);
    }
}

/// A generator that gives only zeros.
struct Stuck;

impl TryRng for Stuck {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(0)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(0)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill(0);
        Ok(())
    }
}

#[test]
fn a_bad_draw_earns_nothing_and_has_its_own_name() {
    let bad = Sampled::draw(6, 3, 0.25, 0.01, &mut Stuck).unwrap();
    let good = Sampled::draw(6, 3, 0.25, 0.01, &mut rng(0)).unwrap();
    assert_ne!(bad.name(), good.name());
    assert_eq!(guarantee(&bad.verify().unwrap(), 1, 3), Guarantee::None);
}

#[test]
fn restricted_keeps_its_bound() {
    for (n, k, target) in [(8, 2, 0.1), (11, 3, 0.4), (8, 4, 0.4), (5, 4, 0.4)] {
        let family = Restricted::new(n, k, target).unwrap();
        let bound = guarantee(&family, 1, k).error().unwrap();
        let truth = error(&enumerate(&family), 1, k as u32);
        assert!(truth <= bound && bound <= target, "{truth} {bound}");
        assert_eq!(guarantee(&family, 1, k + 1), Guarantee::None);
        assert_eq!(guarantee(&family, 2, k), Guarantee::None);
        if k == 2 {
            // A pair ties under one seed in 16, and the lesser key then wins.
            assert_eq!(truth, 1.0 / 16.0);
        }
    }
}

#[test]
fn restricted_with_half_of_its_slopes_breaks_the_bound() {
    let family = Restricted::new(8, 2, 0.1).unwrap();
    assert_eq!(family.seed_space().count(), Some(256));
    let mut weights = Weights::new();
    for seed in (0..128).map(Seed::from) {
        *weights.entry(family.from_seed(&seed).unwrap()).or_default() += 1;
    }
    assert!(error(&weights, 1, 2) > guarantee(&family, 1, 2).error().unwrap());
}

#[test]
fn restricted_keeps_its_bound_with_almost_independence() {
    let family = Restricted::new(200, 2, 0.5).unwrap();
    assert!(format!("{family:?}").contains("AlmostIndependent"));
    let total = family.seed_space().count().unwrap();
    let mut wins = vec![[0; 200]; 200];
    for (member, weight) in enumerate(&family) {
        for (wins, rank) in wins.iter_mut().zip(member.ranks()) {
            for (wins, other) in wins.iter_mut().zip(member.ranks()) {
                *wins += weight * u64::from(rank < other);
            }
        }
    }
    let most = *wins.iter().flatten().max().unwrap();
    let truth = 2.0 * most as f64 / total as f64 - 1.0;
    assert!(truth > 0.0 && truth <= guarantee(&family, 1, 2).error().unwrap());
}

#[test]
fn restricted_meets_its_target_at_the_limits() {
    for (k, target) in [(2, 1e-15), (3, 0.999), (37, 0.01), (256, 1e-15)] {
        let family = Restricted::new(Restricted::MAX_KEYS, k, target).unwrap();
        assert!(guarantee(&family, 1, k).error().unwrap() <= target);
        let member = Restricted::new(300, k, target).unwrap().sample(&mut rng(k));
        assert_eq!(Permutation::new(member.ranks()).unwrap(), member);
    }
}

#[test]
fn absurd_parameters_are_refused() {
    let message = "the number of keys n is 65537, but must be from 1 to 65536";
    assert_eq!(Exact::new(65537).unwrap_err().to_string(), message);
    assert!(Exact::new(0).is_err());
    let nan = f64::NAN;
    for (n, k, error) in [
        (0, 2, 0.1),
        (u64::MAX, 2, 0.1),
        (8, 0, 0.1),
        (8, 9, 0.1),
        (8, 2, 0.0),
        (8, 2, 1.0),
        (8, 2, nan),
        (8, 2, 1e-300),
        (1 << 20, 1 << 20, 0.1),
    ] {
        assert!(Restricted::new(n, k, error).is_err());
        assert!(Sampled::draw(n, k, error, 0.5, &mut rng(0)).is_err());
    }
    assert!(Sampled::draw(8, 2, 0.1, 0.0, &mut rng(0)).is_err());
    let large = Sampled::draw(40, 40, 0.9, 0.5, &mut rng(0)).unwrap();
    assert_eq!(
        large.verify().unwrap_err().parameter(),
        "the number of sets"
    );
}

/// Two orders of two keys, one three times as likely as the other.
struct Loaded([Permutation; 2]);

impl WeightedFamily for Loaded {
    type Function = Permutation;

    fn name(&self) -> String {
        "loaded".into()
    }

    fn keys(&self) -> minwise_kwise::Universe {
        self.0[0].keys()
    }

    fn values(&self) -> minwise_kwise::Universe {
        self.keys()
    }

    fn members(&self) -> &[Permutation] {
        &self.0
    }

    fn weights(&self) -> &[u64] {
        &[3, 1]
    }
}

#[test]
fn members_are_drawn_by_weight() {
    let family = Loaded([[0, 1], [1, 0]].map(|ranks| Permutation::new(&ranks).unwrap()));
    let mut rng = rng(2);
    let light: u64 = (0..10_000).map(|_| family.sample(&mut rng).hash(0)).sum();
    // By Hoeffding's bound, a false alarm has probability below 10^−7.
    assert!(light.abs_diff(2500) < 300);
    let (k, max_set_size) = (1, 2);
    let property = Property::MinWise { k, max_set_size };
    assert_eq!(family.guarantee(property), Guarantee::None);
}

#[cfg(feature = "solver")]
#[test]
fn the_vertex_is_small_and_exact() {
    use minwise_minhash::permutations::{Vertex, lower_bound};

    for n in 1..=Vertex::MAX_KEYS {
        let family = Vertex::solve(n).unwrap();
        let size = family.members().len() as u64;
        if n == 7 {
            assert_eq!(family.name(), "vertex(n=7,digest=cada59f894ea4c62)");
        }
        assert!(size <= n << (n - 1));
        let least = lower_bound::approximate_weighted(family.keys(), n, 0.0).unwrap();
        assert!(least <= (size as f64).log2());
        let members = family.members().iter().cloned();
        let mut weights: Weights = members.zip(family.weights().iter().copied()).collect();
        assert_eq!(error(&weights, n as usize, n as u32), 0.0);
        *weights.get_mut(&family.members()[0]).unwrap() += 1;
        assert_eq!(error(&weights, 1, n as u32) > 0.0, n > 1);
    }
    assert!(Vertex::solve(0).is_err() && Vertex::solve(Vertex::MAX_KEYS + 1).is_err());
}

#[cfg(feature = "solver")]
#[test]
fn there_is_a_weighted_family_for_every_size_of_set() {
    use minwise_minhash::permutations::{Vertex, WeightedFamily};
    for (keys, largest) in (1..=6).flat_map(|keys| (1..=keys).map(move |largest| (keys, largest))) {
        let family = Vertex::solve_restricted(keys, largest).unwrap();
        let is_exact = |max_set_size| {
            family
                .guarantee(minwise_kwise::Property::MinWise { k: 1, max_set_size })
                .error()
                .is_some()
        };
        assert!(is_exact(largest) && is_exact(largest + 1) == (largest == keys));
    }
    assert!(Vertex::solve_restricted(5, 6).is_err());
}
