//! `jeval plot`, judged by the shapes in its SVG.

use roxmltree::Document;

use crate::support::jeval;

type Shape = Vec<(i32, i32)>;

fn svg(arguments: &[&str]) -> String {
    jeval(&[&["plot", "-o", "-"], arguments].concat()).success().into()
}

/// Every point must lie in the picture.
fn shapes(svg: &str, element: &str) -> Vec<Shape> {
    let document = Document::parse(svg).unwrap();
    let tenths = |name| document.root_element().attribute(name).unwrap().parse::<i32>().unwrap() * 10;
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap();
        assert!((1..tenths("width")).contains(&x) && (1..tenths("height")).contains(&y), "{pair} is outside");
        (x, y)
    };
    let nodes = document.descendants().filter(|node| node.has_tag_name(element));
    nodes.map(|node| node.attribute("points").unwrap().split(' ').map(point).collect()).collect()
}

#[test]
fn a_curve_breaks_at_poles_jumps_and_nan_only() {
    for (formula, pieces) in [
        ("sin(x)", 1),
        ("tan(x)", 7),
        ("1/x", 2),
        ("1/(x-1.003)^2", 2),
        ("floor(x/4)", 6),
        ("sqrt(x^2-4)", 2),
        ("atan(1000x)", 1),
        ("exp(-100x^2)", 1),
        ("sin(40x)", 1),
        ("3", 1),
    ] {
        assert_eq!(shapes(&svg(&[formula]), "polyline").len(), pieces, "{formula}");
    }
}

#[test]
fn each_branch_of_the_tangent_rises() {
    for branch in shapes(&svg(&["tan(x)"]), "polyline") {
        assert!(branch.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 >= pair[1].1));
    }
}

#[test]
fn ranges_are_formulas() {
    let picture = svg(&["tan(x)", "--x", "-pi..pi", "--y", "-300..300"]);
    assert_eq!(shapes(&picture, "polyline").len(), 3);
    assert!(picture.contains(">-300<"));
    assert!(svg(&["x y", "--z", "-7..7"]).contains(">-7<"));
    jeval(&["plot", "x", "--x", "2..1"]).assert_fails(2, "smaller end");
}

#[test]
fn a_surface_leaves_out_the_cells_that_are_not_finite() {
    for (formula, cells) in [("sin(-x)*pow(1.5,-r)", 10_000), ("sin(r)/r", 9_996), ("sqrt(x)+y", 5_000), ("y/0", 0)] {
        assert_eq!(shapes(&svg(&[formula]), "polygon").len(), cells, "{formula}");
    }
}

#[test]
fn the_top_of_a_hill_is_red_and_its_foot_blue() {
    let picture = svg(&["exp(-r^2/20)"]);
    let fills: Vec<&str> = picture.split("\" fill=\"#").skip(2).map(|rest| &rest[..6]).collect();
    let is_redder_than_blue = |fill: &str| fill[..2] > fill[4..];
    assert!(is_redder_than_blue(fills[5050]) && !is_redder_than_blue(fills[0]));
}

#[test]
fn extreme_values_stay_in_the_picture() {
    for formula in ["0/0", "1e308x", "1.7e308", "1e-320x", "1+1e-15x", "1+1e-12x", "random()", "x!", "1/(x==0)"] {
        for range in ["-10..10", "-1.7e308..1.7e308", "1e15..1e15+1000", "0..1e-290"] {
            for (formula, element) in [(formula.into(), "polyline"), (format!("{formula}+0y"), "polygon")] {
                let picture = svg(&[&formula, "--x", range]);
                assert!(!picture.contains("NaN"), "{formula} over {range}");
                assert_eq!(jeval(&["plot", &formula, "--x", range]).status, Some(0), "{formula} over {range}");
                shapes(&picture, element);
            }
        }
    }
}

#[test]
fn the_terminal_gets_a_screenful_of_dots() {
    for formula in ["tan(x)", "sin(r)/r"] {
        let run = jeval(&["plot", formula]);
        assert!(run.success().lines().count() <= 23 && run.output.lines().all(|line| line.chars().count() < 80));
        assert!(run.output.matches(|c| ('\u{2801}'..='\u{28FF}').contains(&c)).count() > 100);
    }
}

#[test]
fn all_points_share_one_step_budget() {
    svg(&["sum(k in 1..50, y)", "--steps", "1000000"]);
    jeval(&["plot", "sum(k in 1..200, y)", "--steps", "1000000"]).assert_fails(1, "share 1000000 steps");
}

#[test]
fn a_file_named_as_another_format_is_not_written() {
    let folder = tempfile::tempdir().unwrap();
    let plot_to = |name: &str| jeval(&["plot", "x", "-o", folder.path().join(name).to_str().unwrap()]);
    for name in ["p.png", "p.JPG", "p.pdf"] {
        plot_to(name).assert_fails(2, "p.svg");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    for name in ["p.svg", "p", "tmp.Xq3f"] {
        plot_to(name).success();
        assert!(std::fs::read_to_string(folder.path().join(name)).unwrap().contains("<svg"));
    }
}

#[test]
fn several_curves_share_a_frame_and_have_a_legend() {
    let picture = svg(&["a x", "a=2", "-x", "--x", "-1..1", "x<=a", "b = 3; b x"]);
    let lines = shapes(&picture, "polyline");
    let rise = |curve: usize| f64::from(lines[curve][0].1 - lines[curve].last().unwrap().1);
    assert_eq!([0, 1, 2, 3].map(|curve| (rise(curve) / rise(3) * 3.0).round()), [2.0, -1.0, 0.0, 3.0]);
    let document = Document::parse(&picture).unwrap();
    let of_class = |class| document.descendants().filter(move |node| node.attribute("class") == Some(class));
    let stroke = |node: roxmltree::Node| node.attribute("stroke").unwrap().to_owned();
    let keys: Vec<_> = of_class("key").map(|key| key.text().unwrap()).collect();
    assert_eq!(keys, ["a x", "-x", "x<=a", "b = 3; b x"]);
    let colors: Vec<_> = of_class("curve").map(stroke).collect();
    assert_eq!(of_class("key").map(|key| stroke(key.prev_sibling_element().unwrap())).collect::<Vec<_>>(), colors);
    assert!(colors.windows(2).all(|pair| pair[0] != pair[1]));

    let text = jeval(&["plot", "sin(x)", "cos(x)"]);
    assert!(text.success().ends_with("** sin(x)   oo cos(x)") && text.output.matches('o').count() > 50);
    jeval(&[&["plot"][..], &["x"; 9]].concat()).assert_fails(2, "at most 8");
    jeval(&["plot", "x", "x y"]).assert_fails(2, "plot it alone");
    jeval(&["plot", "x", "--bogus"]).assert_fails(2, "no flag");
    for joined in ["-o-", "-o=-", "--output=-"] {
        assert_eq!(jeval(&["plot", "x", joined]).success(), svg(&["x"]));
    }
    jeval(&["plot", "x", "-o"]).assert_fails(2, "value is required");
}

#[test]
fn a_value_may_be_of_any_kind_and_fixes_an_axis() {
    assert_eq!(shapes(&svg(&["sqrt(r^2 - x^2)", "r=5"]), "polyline").len(), 1);
    assert_eq!(shapes(&svg(&["c[0] + c[1] x", "c=[1, 2]"]), "polyline").len(), 1);
    assert_eq!(shapes(&svg(&["sqrt(r) + y", "r=-1"]), "polygon").len(), 0);
    jeval(&["plot", "x", "x=1"]).assert_fails(2, "--x 0..5");
    jeval(&["plot", "'a' + x"]).assert_fails(1, "type error");
}
