//! What other evaluators, languages and spreadsheets call the built-ins.

/// A built-in, and other names for what it does, in lower case and without underscores.
pub(super) const OTHER_NAMES: &[(&str, &[&str])] = &[
    ("abs", &["fabs", "absolute"]),
    ("acos", &["arccos", "acosr"]),
    ("acosh", &["arccosh", "arcosh"]),
    ("acot", &["arccot", "acotr"]),
    ("all", &["every"]),
    ("any", &["some", "exists"]),
    ("asin", &["arcsin", "asinr"]),
    ("asinh", &["arcsinh", "arsinh"]),
    ("atan", &["arctan", "arctg", "atn", "atanr"]),
    ("atan2", &["arctan2", "atan2r"]),
    ("atanh", &["arctanh", "artanh"]),
    ("clamp", &["clip", "constrain"]),
    ("coalesce", &["ifnull", "nvl", "default"]),
    ("cos", &["cosr", "cosine"]),
    ("cot", &["cotr", "ctg", "cotan"]),
    ("count", &["countif"]),
    ("csc", &["cscr", "cosec"]),
    ("deg", &["degrees", "todegrees", "rad2deg"]),
    ("fail", &["throw", "raise", "error"]),
    ("filter", &["where"]),
    ("fixed", &["tofixed", "format", "strformat", "text"]),
    ("floor", &["int"]),
    ("gcd", &["hcf", "gcf"]),
    ("if", &["iif", "iff", "ifelse"]),
    ("indexOf", &["find", "search", "index", "instr", "strpos"]),
    ("contains", &["includes", "has"]),
    ("join", &["textjoin", "implode"]),
    ("len", &["length", "size", "strlen", "counta"]),
    ("lgamma", &["gammaln", "lngamma", "loggamma"]),
    ("ln", &["loge"]),
    ("log10", &["lg"]),
    ("log2", &["lb", "ld"]),
    ("lower", &["tolower", "tolowercase", "lowercase", "lcase"]),
    ("matches", &["match", "regex", "regexmatch", "regextest", "like"]),
    ("max", &["maximum", "greatest", "fmax"]),
    ("min", &["minimum", "least", "fmin"]),
    ("mod", &["modulo", "floormod"]),
    ("nCr", &["combin", "comb", "choose", "binom", "binomial", "combinations"]),
    ("nPr", &["permut", "perm", "permutations"]),
    ("num", &["number", "tonumber", "value", "float", "parsefloat", "parsedouble"]),
    ("print", &["println", "puts", "echo"]),
    ("prod", &["product"]),
    ("rad", &["radians", "toradians", "deg2rad"]),
    ("random", &["rnd", "uniform"]),
    ("replace", &["substitute", "replaceall"]),
    ("reverse", &["reversed"]),
    ("round", &["roundto", "rint"]),
    ("sec", &["secr"]),
    ("sign", &["sgn"]),
    ("sin", &["sinr", "sine"]),
    ("sort", &["sorted", "sortby", "orderby"]),
    ("split", &["textsplit", "explode"]),
    ("sqrt", &["squareroot"]),
    ("stdev", &["std", "stddev", "stdevs", "sd"]),
    ("str", &["string", "tostring"]),
    ("substring", &["slice"]),
    ("sum", &["total"]),
    ("tan", &["tanr", "tg"]),
    ("tgamma", &["gamma"]),
    ("trim", &["strip"]),
    ("trunc", &["truncate", "rounddown", "fix"]),
    ("upper", &["toupper", "touppercase", "uppercase", "ucase"]),
    ("xor", &["bitxor"]),
];
const LONGEST_NAME: usize = 32;

/// The built-in that does the work of the function that is called `name` elsewhere.
pub fn suggest_by_meaning(name: &str) -> Option<&'static str> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    let plain = name.to_ascii_lowercase().replace('_', "");
    let lookup = |name: &str| {
        let listed = OTHER_NAMES.iter().find(|(_, others)| others.contains(&name)).map(|&(ours, _)| ours);
        listed.or_else(|| super::find(name).map(|builtin| builtin.name))
    };
    // EvalEx and PHP start the names of their functions on texts with `str`.
    lookup(&plain).or_else(|| lookup(plain.strip_prefix("str")?)).filter(|ours| !ours.eq_ignore_ascii_case(name))
}
