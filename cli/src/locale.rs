//! The decimal sign of a locale, from Unicode's CLDR. It does not depend on the locales that the system has installed.

use num_format::Locale;

/// `name` is as in `de`, `de-CH`, `sr-Latn-RS` or `de_DE.UTF-8`.
pub fn decimal_sign(name: &str) -> Result<&'static str, String> {
    let tag = name.split(['.', '@']).next().unwrap_or_default().replace('_', "-");
    if tag == "C" || tag == "POSIX" {
        return Ok(".");
    }
    // A region that has no entry of its own writes numbers as its language does.
    let mut shorter_tags = tag.match_indices('-').map(|(at, _)| &tag[..at]).chain([&*tag]).rev();
    let find = |tag: &str| {
        // The table has Norwegian only under the names of its two written forms.
        let tag = if tag.eq_ignore_ascii_case("no") { "nb" } else { tag };
        Locale::available_names().iter().find(|known| known.eq_ignore_ascii_case(tag))
    };
    let locale = shorter_tags.find_map(find).and_then(|known| Locale::from_name(known).ok());
    locale.map(|locale| locale.decimal()).ok_or_else(|| "no such locale is known; write one as `de` or `de_CH`".into())
}
