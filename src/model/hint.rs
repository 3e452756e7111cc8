//! Suggestions for misspelt names.

/// Comparing costs the product of the lengths, and nobody types longer names.
const LONGEST_COMPARED: usize = 100;

/// The candidate most like `name`, if one is near enough to be a slip of the hand.
pub(crate) fn nearest_match<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let name = name.to_lowercase();
    // Every single letter is one slip from every other.
    let letters = name.chars().count();
    let allowed = if letters > 1 { letters.div_ceil(3) } else { 0 };
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 4 * allowed)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
