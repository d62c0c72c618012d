//! Outputs pinned for good. `vectors.tsv` was computed by a separate, bit-by-bit implementation.

use minwise_field::{Backend, BinaryField, PrimeField};
use minwise_kwise::{Family, Fingerprinter, HashFunction, Polynomial, SeedChoice};

fn vectors(name: &str) -> Vec<(SeedChoice, &'static str, u64)> {
    let lines = include_str!("vectors.tsv").lines();
    let rows = lines.map(|line| line.split('\t').collect::<Vec<_>>());
    let parse = |row: Vec<&'static str>| {
        let seed = SeedChoice::Expanded(row[1].parse().unwrap());
        (seed, row[2], row[3].parse().unwrap())
    };
    let found: Vec<_> = rows.filter(|row| row[0] == name).map(parse).collect();
    assert!(!found.is_empty(), "no vectors for {name}");
    found
}

fn check(family: &impl Family) {
    for (seed, key, value) in vectors(&family.name()) {
        let function = family
            .from_seed(&seed.resolve(&family.seed_space()))
            .unwrap();
        let key = key.parse().unwrap();
        let mut values = [0; 41];
        function.hash_many(&[key; 41], &mut values);
        assert_eq!(
            (function.hash(key), values),
            (value, [value; 41]),
            "{}",
            family.name()
        );
    }
}

#[test]
fn polynomials_keep_their_values() {
    for backend in Backend::available() {
        for (bits, t) in [(64, 13), (32, 4)] {
            let field = BinaryField::new(bits).unwrap().with_backend(backend);
            check(&Polynomial::over(field, t).unwrap());
        }
    }
    check(&Polynomial::over(PrimeField::MERSENNE_61, 16).unwrap());
}

#[test]
fn fingerprints_keep_their_values() {
    let space = Fingerprinter::seed_space();
    for (seed, text, value) in vectors("fingerprint") {
        let f = space
            .unpack(&seed.resolve(&space), Fingerprinter::read)
            .unwrap();
        let words: Vec<u64> = text.split(' ').map(|word| f.string(word)).collect();
        assert_eq!(f.sequence(&words), value, "{text}");
    }
}
