//! Keeps the user's labels and file names plain text in every format.

/// Whether a character would break a line, steer a terminal, reorder text or be refused by XML.
pub(crate) fn is_special(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// One line, with each special character spelled out as `\n` or `\u{1b}`.
pub(crate) fn line(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if is_special(c) { plain.extend(c.escape_default()) } else { plain.push(c) }
    }
    plain
}

/// Compact JSON of the same meaning, without the special characters that JSON allows raw.
pub(crate) fn json(json: &str) -> String {
    let mut plain = String::with_capacity(json.len());
    for c in json.chars() {
        if is_special(c) { plain += &format!("\\u{:04x}", u32::from(c)) } else { plain.push(c) }
    }
    plain
}

/// A line of at most `longest` characters, cut in the middle, since names often differ only at
/// their ends.
pub(crate) fn shortened(text: &str, longest: usize) -> String {
    let letters: Vec<char> = line(text).chars().collect();
    if letters.len() <= longest {
        return letters.into_iter().collect();
    }
    letters[..longest / 2]
        .iter()
        .chain(&['…'])
        .chain(&letters[letters.len() - (longest - 1) / 2..])
        .collect()
}

/// For content and attribute values in HTML, SVG and GraphML.
pub(crate) fn xml(text: &str) -> String {
    quick_xml::escape::escape(line(text)).into_owned()
}

/// Like `xml`, for a file that is read again: tabs and line breaks keep their value.
pub(crate) fn xml_data(text: &str) -> String {
    let piece = |c: char| match c {
        '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        _ => xml(c.encode_utf8(&mut [0; 4])),
    };
    if text.contains(is_special) { text.chars().map(piece).collect() } else { xml(text) }
}

pub(crate) fn markdown(text: &str) -> String {
    replace(text, |c| "\\`*_[]<>|#~&$".contains(c).then(|| format!("\\{c}")))
}

/// For pdfLaTeX with T1 fonts. A character that these lack is written as its code point.
pub(crate) fn latex(text: &str) -> String {
    replace(text, |c| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '\\' => Some("\\textbackslash{}".to_owned()),
        '~' => Some("\\textasciitilde{}".to_owned()),
        '^' => Some("\\textasciicircum{}".to_owned()),
        '`' => Some("\\textasciigrave{}".to_owned()),
        '×' => Some("$\\times$".to_owned()),
        '–' => Some("--".to_owned()),
        '†' => Some("\\dag{}".to_owned()),
        '‡' => Some("\\ddag{}".to_owned()),
        '∞' => Some("$\\infty$".to_owned()),
        '✓' => Some("$\\surd$".to_owned()),
        '…' => Some("\\dots{}".to_owned()),
        // After a row's end these would be read as its arguments.
        '[' | ']' | '*' => Some(format!("{{{c}}}")),
        ' '..='~' | 'À'..='ž' if !"ĦħĸĿŀŉŦŧ".contains(c) => None,
        _ => Some(format!("{{[}}U+{:04X}{{]}}", u32::from(c))),
    })
    .replace("<<", "<{}<")
    .replace(">>", ">{}>")
}

/// For a quoted label, in which Graphviz reads backslashes and entities.
pub(crate) fn dot(text: &str) -> String {
    replace(text, |c| match c {
        '"' | '\\' => Some(format!("\\{c}")),
        '&' => Some("&amp;".to_owned()),
        _ => None,
    })
}

/// For a CSV cell: an apostrophe goes before whatever a spreadsheet would take for a formula.
pub(crate) fn spreadsheet(text: &str) -> String {
    let text = line(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{text}") } else { text }
}

fn replace(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    line(text).chars().map(|c| replacement(c).unwrap_or_else(|| c.to_string())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_becomes_text() {
        assert_eq!(xml("<a b=\"c\">&\u{1}"), r"&lt;a b=&quot;c&quot;&gt;&amp;\u{1}");
        assert_eq!(markdown("a|*b*\n<i>"), r"a\|\*b\*\\n\<i\>");
        assert_eq!(latex(r"[\x{5%}_é東"), r"{[}\textbackslash{}x\{5\%\}\_é{[}U+6771{]}");
        assert_eq!(dot(r#"\N"&lt;"#), r#"\\N\"&amp;lt;"#);
    }

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        assert_eq!(
            ["=1+1", " @x", "-2+3", "-2.5", "a=b"].map(spreadsheet),
            ["'=1+1", "' @x", "'-2+3", "-2.5", "a=b"]
        );
    }

    #[test]
    fn a_shortened_name_keeps_both_ends() {
        assert_eq!([shortened("ábcdefgh", 5), shortened("ábcde", 5)], ["áb…gh", "ábcde"]);
    }

    #[test]
    fn special_characters_are_spelled_out_and_keep_their_value_in_data() {
        let label = "a\n\u{1b}\u{9b}\u{202e}é";
        assert_eq!(line(label), r"a\n\u{1b}\u{9b}\u{202e}é");
        let written = json(&serde_json::to_string(label).unwrap());
        assert!(!written.contains(is_special));
        assert_eq!(serde_json::from_str::<String>(&written).unwrap(), label);
        assert_eq!(xml_data("a\n<b"), "a&#10;&lt;b");
    }
}
