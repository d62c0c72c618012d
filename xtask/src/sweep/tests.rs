//! Every sweep on a tiny range. The seeds are fixed, so no test here fails by chance.

use clap::Parser;

use super::series::{Evidence, Panel, Point};
use super::{Progress, Sweep, svg, table};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    sweep: Sweep,
}

fn parse(line: &str) -> Result<Sweep, clap::Error> {
    Command::try_parse_from(["sweep"].into_iter().chain(line.split(' '))).map(|it| it.sweep)
}

/// The panels of one sweep, after checking that its files hold them.
fn run(line: &str) -> Vec<Panel> {
    let sweep = parse(line).unwrap();
    let panels = sweep.names[0]
        .panels(&sweep.ranges, &Progress::new(line))
        .unwrap();
    let rows: usize = panels
        .iter()
        .map(|it| it.points().count() + it.marks.len())
        .sum();
    assert_eq!(table::csv(&panels).unwrap().lines().count(), 1 + rows);
    let picture = svg::draw(&panels).unwrap();
    for panel in &panels {
        assert!(picture.contains(panel.x.label) && picture.contains(panel.y.label));
        assert!(panel.series.iter().all(|it| picture.contains(it.name)));
        let is_labelled = |it: &Point| it.interval.is_some() == (it.evidence == Evidence::Measured);
        assert!(panel.points().all(is_labelled));
    }
    panels
}

fn points<'a>(panel: &'a Panel, name: &str) -> &'a [Point] {
    let series = panel.series.iter().find(|it| it.name.starts_with(name));
    &series.unwrap().points
}

fn low(point: &Point) -> f64 {
    point.interval.map_or(point.y, |[low, _]| low)
}

fn covers(point: &Point, value: f64) -> bool {
    point
        .interval
        .is_some_and(|[low, high]| (low..=high).contains(&value))
}

#[test]
fn pairs_are_unfair_and_the_certificate_holds() {
    let panel = &run("independence --independence 2..5 --trials 4000")[0];
    let (measured, certified) = (points(panel, "worst"), points(panel, "certificate"));
    assert!(low(&measured[0]) > 0.2);
    assert_eq!((certified.len(), certified[0].x), (1, 5.0));
    assert!(low(&measured[3]) <= certified[0].y);
}

#[test]
fn the_linear_family_meets_its_limit() {
    let panel = &run("linear-bias --log-set-size 2..3")[0];
    for (exact, limit) in points(panel, "key 0, p")
        .iter()
        .zip(points(panel, "key 0, limit"))
    {
        assert_eq!(exact.evidence, Evidence::Enumerated);
        assert!(exact.y > 1.2 && (exact.y - limit.y).abs() < 1e-3);
    }
}

#[test]
fn only_the_exact_family_has_no_error() {
    let panels = run("families --value-bits 4 --trials 8000");
    let fair = Vec::from_iter(
        panels
            .iter()
            .flat_map(Panel::points)
            .filter(|it| it.y == 0.0),
    );
    assert_eq!(
        fair,
        points(&panels[2], "exactly").iter().collect::<Vec<_>>()
    );
    assert!((fair[0].x.exp2() - 7560.0).abs() < 1e-6);
    // Under a random function, a key wins if the 8 others take greater values of the 16.
    let wins: f64 = (0..16)
        .map(|above| (f64::from(above) / 16.0).powi(8) / 16.0)
        .sum();
    assert!(covers(
        &points(&panels[0], "polynomial, t = 6")[0],
        1.0 - 9.0 * wins
    ));
}

#[test]
fn polynomials_are_overtaken_at_thousands_of_bits() {
    let panels = run("seed-length --log-key-bits 11..13");
    let [polynomial, floor, rectangle] =
        ["polynomial", "the least", "rectangle"].map(|it| points(&panels[0], it));
    assert!(floor[0].y < polynomial[0].y && polynomial[0].y < rectangle[0].y);
    assert!(panels[0].points().all(|it| it.evidence == Evidence::Proved));
    let [crossover] = &panels[1].marks[..] else {
        panic!("there is one crossover in this range")
    };
    assert!((4096.0..=8192.0).contains(&crossover.point.x));
}

#[test]
fn generators_and_extractors_keep_their_bounds() {
    let panels = run("generators --generator-size 4 --trials 2000");
    // Here 4-wise bits are all the strings of even parity, so a point is off by 2^−8.
    assert_eq!(points(&panels[0], "k-wise")[0].y, 1.0 / 256.0);
    for panel in &panels {
        let pairs = panel.series.iter().filter(|it| it.points.len() == 2);
        let kept = Vec::from_iter(pairs.map(|it| low(&it.points[0]) <= it.points[1].y));
        assert!(kept.contains(&true) && !kept.contains(&false));
    }
}

#[test]
fn loads_match_a_random_function() {
    let panels = run("max-load --log-bins 10 --tables 50");
    for name in ["O(log", "gradual"] {
        let (mean, bound) = (points(&panels[0], name)[0], points(&panels[1], name)[0]);
        assert!(covers(&mean, 5.53) && mean.y < bound.y);
    }
}

#[test]
fn entropy_closes_the_gap() {
    let panels = run("entropy --entropy-bits 0..8 --tables 30");
    let loads = points(&panels[0], "inner product");
    assert!(loads[0].y >= 32.0 && covers(&loads[8], 5.53));
    assert!(covers(
        &points(&panels[1], "inner product")[8],
        points(&panels[1], "truly")[8].y
    ));
}

#[test]
fn the_fast_sketch_beats_k_mins_on_small_sets() {
    let panels = run("sketches --log-keys 1 --trials 200");
    assert!(covers(&points(&panels[0], "fast (")[0], 0.031));
    assert!(covers(&points(&panels[0], "k-mins")[0], 0.044));
    assert!(panels[1].points().all(|it| low(it) == 0.0));
    assert!(panels[2].points().all(|it| low(it) <= 0.05));
    assert!(covers(&points(&panels[3], "k-mins")[8], 0.282));
    assert!(covers(&points(&panels[4], "polynomial")[0], 0.279));
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| table::csv(&run("entropy --entropy-bits 3 --tables 30")).unwrap())
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn bad_ranges_are_explained() {
    for (line, message) in [
        ("--independence 9..3", "empty, since 9 exceeds 3"),
        (
            "--log-bins 4..21",
            "'21' is not a whole number from 2 to 20",
        ),
        ("--value-bits 4..", "'' is not a whole number"),
        ("--trials 0", "not in 100"),
        ("loads", "max-load"),
    ] {
        let error = parse(line).err().unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
}
