//! Tests of the table of built-ins, and of the functions that are spelled out in primitives.

use super::{all, find, find_released, suggest_by_meaning};
use crate::syntax::fold::Numbers;
use crate::value::{Meter, Value, shortest};

fn call(name: &str, arguments: &[f64]) -> f64 {
    find(name).expect(name).form.expand(&mut Numbers, arguments)
}

#[test]
fn names_are_found_in_any_case() {
    for builtin in all() {
        assert_eq!(find(&builtin.name.to_uppercase()), Some(builtin));
        assert!(builtin.usage.starts_with(builtin.name) && builtin.example.source.contains(builtin.name));
    }
    for name in ["", "\0sin", "startsWithAVeryLongName", "ßin"] {
        assert_eq!(find(name), None);
    }
}

#[test]
fn the_plain_reading_keeps_its_functions() {
    let mut names: Vec<&str> = all().iter().filter(|builtin| builtin.is_released).map(|builtin| builtin.name).collect();
    names.sort_unstable();
    let expected = "abs acos acosh asin asinh atan atan2 atanh avg cbrt ceil clamp cos cosh exp fac floor hypot if isnan \
        ln log log10 log2 max min mod pow prod pyt random round sign sin sinh sqrt sum tan tanh trunc xor";
    assert_eq!(names.join(" "), expected);
    assert_eq!(find_released("random").unwrap().released_arity(), 0..=1);
    let of_numbers = ["cot", "rand", "median", "sin", "len", "count"].map(|name| find(name).unwrap().is_of_numbers());
    assert_eq!(of_numbers, [true, true, true, false, false, false]);
}

#[test]
fn other_names_lead_to_ours() {
    for (theirs, ours) in
        [("STR_UPPER", "upper"), ("STR_STARTS_WITH", "startsWith"), ("STR_LENGTH", "len"), ("roundTo", "round")]
    {
        assert_eq!(suggest_by_meaning(theirs), Some(ours));
    }
    assert_eq!((suggest_by_meaning("SIN"), suggest_by_meaning("frobnicate")), (None, None));
    for (ours, others) in super::foreign::OTHER_NAMES {
        assert_eq!(find(ours).map(|builtin| builtin.name), Some(*ours));
        for other in *others {
            assert_eq!((suggest_by_meaning(other), find(other)), (Some(*ours), None), "{other}");
        }
    }
}

#[test]
fn functions_of_numbers() {
    let cases: &[(&str, &[f64], &str)] = &[
        ("cot", &[-0.0], "-Infinity"),
        ("acot", &[0.0], "1.5707963267948966"),
        ("deg", &[std::f64::consts::PI], "180"),
        ("rad", &[180.0], "3.141592653589793"),
        ("tgamma", &[171.0], "7.257415615307999e306"),
        ("tgamma", &[-1.0], "NaN"),
        ("gcd", &[12.0, -18.0, 30.0], "6"),
        ("gcd", &[-0.0, 0.0], "0"),
        ("gcd", &[1e22, 15.0], "5"),
        ("gcd", &[1.5, 3.0], "NaN"),
        ("gcd", &[f64::INFINITY, 3.0], "NaN"),
        ("lcm", &[-4.0, 6.0, 10.0], "60"),
        ("lcm", &[0.0, 0.0, 3.0], "0"),
        ("lcm", &[1e20, 3.0], "3e20"),
        ("lcm", &[9007199254740991.0, 9007199254740989.0, 3.0], "NaN"),
        ("nCr", &[2.0, 3.0], "0"),
        ("nCr", &[0.0, 0.0], "1"),
        ("nCr", &[-1.0, 0.0], "NaN"),
        ("nCr", &[1e300, 1.0], "1e300"),
        ("nCr", &[1e300, 1e299], "Infinity"),
        ("nPr", &[5.0, 0.5], "NaN"),
        ("nPr", &[1e15, 1e15], "Infinity"),
        ("median", &[1e308, 1.5e308], "1.25e308"),
        ("stdev", &[1e9 + 1.0, 1e9 + 2.0, 1e9 + 3.0], "1"),
        ("stdev", &[5.0], "NaN"),
    ];
    for (name, arguments, expected) in cases {
        assert_eq!(shortest(call(name, arguments)), *expected, "{name}{arguments:?}");
    }
}

#[test]
fn counts_of_choices_are_exact() {
    let mut row = vec![1u128];
    for n in 0..=110 {
        for (k, &exact) in row.iter().enumerate() {
            let (result, nearest) = (call("nCr", &[f64::from(n), k as f64]), exact as f64);
            let allowed = if exact <= 1 << 53 { 0.0 } else { nearest * f64::EPSILON };
            assert!((result - nearest).abs() <= allowed, "nCr({n}, {k})");
        }
        row = [0].iter().chain(&row).zip(row.iter().chain(&[0])).map(|(a, b)| a + b).collect();
    }
    for n in (0..=171).map(f64::from) {
        assert_eq!(call("nPr", &[n, n]), call("fac", &[n]), "{n}!");
    }
}

#[test]
fn spreading_gives_the_bits_of_spelling_out() {
    let rare = [0.0, -0.0, f64::NAN, f64::INFINITY, 5e-324, 1e308];
    let mut state = 1u64;
    let mut draw = |rarity: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        rare.get(((state >> 33) % rarity) as usize).copied().unwrap_or((state >> 40) as f64 / 7.0 - 1e6)
    };
    for (builtin, spread) in all().iter().filter_map(|builtin| Some((builtin, builtin.form.spread()?))) {
        for (count, rarity) in (1..=40).flat_map(|count| [2, 2, 3, 8, 50, 50, 999, 999].map(|rarity| (count, rarity))) {
            let numbers: Vec<f64> = (0..count).map(|_| draw(rarity)).collect();
            let list = Value::list(numbers.iter().map(|&number| number.into()).collect()).unwrap();
            let result = spread.apply(&[list], &mut Meter::default()).unwrap();
            assert_eq!(result.to_source(), shortest(call(builtin.name, &numbers)), "{}{numbers:?}", builtin.name);
        }
    }
}
