//! Proved intervals, proved recall, and seeds for which nothing is stated.

use minwise_kwise::{Polynomial, Seed, SeedChoice, SeedSpace};
use minwise_sketch::stream::{GraphSketcher, L0Sampler, RaritySketcher, WindowSketcher};
use minwise_sketch::{
    BBitPacker, BottomKSketcher, FastSketcher, IntervalKind, KMinsSketcher, LshIndex, MinHash,
    Sketch, Sketcher,
};

const SEED: SeedChoice = SeedChoice::Expanded(7);

#[test]
fn the_interval_of_k_mins_has_its_known_ends() {
    let a = KMinsSketcher::new(&Polynomial::default(), 128, SEED)
        .unwrap()
        .sketch(&[0]);
    let with_hits = |hits: usize| {
        let slots = Vec::from_iter(
            a.slots()
                .iter()
                .enumerate()
                .map(|(at, slot)| slot ^ u64::from(at >= hits)),
        );
        let b = MinHash::from_slots(a.identity(), slots).unwrap();
        assert_eq!(
            a.compare(&b).unwrap().jaccard.kind,
            IntervalKind::RandomFunction
        );
        a.proved_jaccard(&b).unwrap().unwrap()
    };
    let estimate = with_hits(102);
    assert_eq!(
        (estimate.value, estimate.kind),
        (102.0 / 128.0, IntervalKind::Proved)
    );
    assert!(
        (estimate.low - 0.7139).abs() < 1e-4 && (estimate.high - 0.8639).abs() < 1e-4,
        "{estimate:?}"
    );
    assert_eq!((with_hits(0).low, with_hits(128).high), (0.0, 1.0));
}

#[test]
fn the_interval_of_bottom_k_has_its_known_ends() {
    for (k, shared, low, high) in [
        (128, 102, 0.635, 0.903),
        (512, 410, 0.726, 0.861),
        (4096, 3277, 0.775, 0.823),
    ] {
        let sketcher = BottomKSketcher::new(&Polynomial::default(), k, SEED).unwrap();
        // The union has just k keys, so that the number of shared ones is known.
        let [a, b] = [k as u64, shared].map(|count| sketcher.sketch(&Vec::from_iter(0..count)));
        let estimate = a.proved_jaccard(&b).unwrap().unwrap();
        let is_near = (estimate.low - low).abs() < 1e-3 && (estimate.high - high).abs() < 1e-3;
        assert!(
            is_near && estimate.kind == IntervalKind::Proved,
            "{estimate:?}"
        );
    }
}

#[test]
fn recall_has_its_known_value() {
    let sketcher = KMinsSketcher::new(&Polynomial::default(), 128, SEED).unwrap();
    let index = LshIndex::<u8>::new(sketcher.identity(), 0.8, 0.99).unwrap();
    let at = |jaccard| index.proved_recall(jaccard).unwrap().unwrap();
    assert!(
        (at(0.8).candidates - 0.9981).abs() < 1e-4 && (0.4..0.5).contains(&at(0.8).query),
        "{:?}",
        at(0.8)
    );
    assert_eq!((at(0.0).candidates, at(0.0).query), (0.0, 0.0));
    assert!(index.proved_recall(f64::NAN).is_err());
}

#[test]
fn nothing_is_stated_for_a_seed_that_is_plainly_not_random() {
    let family = Polynomial::default();
    let stated = |seed: &dyn Fn(SeedSpace) -> SeedChoice| {
        let fast = FastSketcher::new(
            &family,
            8,
            seed(FastSketcher::seed_space(&family, 8).unwrap()),
        )
        .unwrap();
        let slots = || seed(RaritySketcher::seed_space(&family, 8).unwrap());
        let attempts = || seed(L0Sampler::seed_space(&family, 30).unwrap());
        let (sketch, sampler) = (
            fast.sketch(&[1]),
            L0Sampler::new(&family, 30, attempts()).unwrap(),
        );
        let packer = BBitPacker::new(2, seed(BBitPacker::seed_space())).unwrap();
        let packed = packer.pack(&FastSketcher::default().sketch(&[1]));
        let rarity = RaritySketcher::new(&family, 8, slots()).unwrap();
        [
            fast.guarantee(99).error(),
            sketch.compare(&sketch).unwrap().jaccard.bias,
            packed.compare(&packed).unwrap().bias,
            KMinsSketcher::new(&family, 8, slots())
                .unwrap()
                .guarantee(99)
                .error(),
            rarity.sketch(&[1]).proved_rarity(1).map(|it| it.low),
            WindowSketcher::new(&family, 8, 9, 2, slots())
                .unwrap()
                .guarantee(99)
                .error(),
            sampler.guarantee(99).error(),
            sampler.failure(99).error(),
            GraphSketcher::new(&family, 9, 30, attempts())
                .unwrap()
                .failure()
                .error(),
        ]
        .map(|it| it.is_some())
    };
    assert_eq!(stated(&|_| Seed::from(42).into()), [false; 9]);
    assert_eq!(stated(&|space| SEED.resolve(&space).into()), [true; 9]);
    // Enough for the fingerprinter and the first function alone.
    let short = |space: SeedSpace| {
        SEED.resolve(&SeedSpace::with_bits(space.whole_bits().min(2000) / 2))
            .into()
    };
    assert_eq!(stated(&short), [false; 9]);
}

#[test]
fn a_sampler_states_nothing_for_a_seed_that_stops_before_its_offsets() {
    let family = Polynomial::default();
    let short = SEED.resolve(&KMinsSketcher::seed_space(&family, 30).unwrap());
    let sampler = L0Sampler::new(&family, 30, short.into()).unwrap();
    assert_eq!(sampler.guarantee(1000).error(), None);
}
